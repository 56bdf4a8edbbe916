// Package vector holds the primitives that the CPU back end strings together.
//
// Each is a plain Go loop over package exact, in portable.go, and has generated
// AVX2 and AVX-512 twins that give the same bits.
package vector

import "mobgpu/internal/exact"

// A primitive's first slice sets its length: a positive multiple of Multiple, up
// to MaxLength. The assembly does not check that the other slices are as long.
const (
	Multiple  = 64
	MaxLength = 512
)

// The lengths of the drive below which [Set.KickWeak] and [Set.KickMedium] equal
// [Set.Kick]: just under artanh(sin(π/8)) and artanh(sin(3π/8)).
const (
	WeakDrive   = 0.402
	MediumDrive = 1.6
)

// Kick is the ATAN2 update.
type Kick[T exact.Float] func(next, advance, turns, drift, c, s, qx, qy, den []T)

// Set is the primitives for one instruction set and precision. Results come
// first, and may overwrite the matching argument.
type Set[T exact.Float] struct {
	// Fill: dst = x.
	Fill func(dst []T, x T)
	// Add: dst = a + b.
	Add func(dst, a, b []T)
	// CosSin: cos, sin = CosSin(turns).
	CosSin func(cos, sin, turns []T)
	// Multiply and Scale: x + iy is multiplied by re + i·im.
	Multiply func(x, y, re, im []T)
	Scale    func(x, y []T, re, im T)

	// Harmonic is the cosine ring's drive: cos + i·sin = (re + i·im)·anchor, and
	// vx + i·vy = v₀ + v₁·cos + v₂·sin.
	Harmonic func(vx, vy, cos, sin, re, im []T, anchorRe, anchorIm T, v *[6]T)
	// Window slides an exact.Window along, and records its quotient before each move.
	Window func(mean, entering, leaving []T, quotient, remainder, shift int64) (int64, int64)
	// Saturate: v = Saturate(v).
	Saturate func(vx, vy []T)
	// Gain: v, den = ratio.Gain(v).
	Gain func(vx, vy, den, ratio []T)

	// Kick: advance = Advance(c, s, q), next = Wrap(turns + advance + drift).
	// The other two leave out the range reduction that a shorter drive cannot need.
	Kick, KickMedium, KickWeak Kick[T]
	// Reflect: x, y = Reflect(c, s, Axis(c, s, q)). ReflectTilted tilts the axis first.
	Reflect, ReflectTilted func(x, y, c, s, qx, qy, den, halfTangent []T)
	// Travel: whole, part = Travel(whole, part, advance + noise).
	Travel func(whole, part, advance, noise []T)

	// Sum sets sums[0:2] to Σ Fixed(c) and Σ Fixed(s).
	Sum func(c, s []T, sums *[6]int64)
	// Moments does the same, then with the weights cos, then with the weights sin.
	Moments func(c, s, cos, sin []T, sums *[6]int64)

	// Random fills up to MaxLength/2 numbers with the raw bits of consecutive blocks.
	Random func(first, second []T, index int64, counter *[2]uint32, keys *[20]uint32)
	// Normal: noise[2i], noise[2i+1] = BoxMuller(radius[i], angle[i], sigma).
	Normal func(radius, angle, noise []T, sigma T)
}

// MaxShift32 is the largest shift for which a float32 window's remainder fits
// the assembly's lanes. A wider window needs the portable primitive.
const MaxShift32 = 30

// Portable names the plain Go loops.
const Portable = "portable"

type instructionSet struct {
	name   string
	single *Set[float32]
	double *Set[float64]
}

var supported = append(assemblySets(), instructionSet{Portable, portable[float32](), portable[float64]()})

// Supported returns the instruction sets that this processor runs, fastest first.
func Supported() []string {
	names := make([]string, len(supported))
	for i, s := range supported {
		names[i] = s.name
	}
	return names
}

// For returns the primitives for an instruction set, or nil if it is not supported.
func For[T exact.Float](isa string) *Set[T] {
	for _, s := range supported {
		if s.name != isa {
			continue
		}
		if set, ok := any(s.single).(*Set[T]); ok {
			return set
		}
		return any(s.double).(*Set[T])
	}
	return nil
}
