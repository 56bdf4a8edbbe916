package vector

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mobgpu/internal/exact"
)

// arena hands out seeded slices with guard values round them, all from one block.
type arena[T exact.Float] struct {
	random *rand.Rand
	block  []T
	n      int
}

func (a *arena[T]) between(low, high float64) []T {
	a.block = append(a.block, 12345, 12345, 12345) // odd, so that nothing is aligned
	for range a.n {
		x := low + (high-low)*a.random.Float64()
		if a.random.IntN(8) == 0 { // ends, zero and the quadrants' edges
			x = low + (high-low)*float64(a.random.IntN(9))/8
		}
		a.block = append(a.block, T(x))
	}
	return a.block[len(a.block)-a.n:]
}

func (a *arena[T]) any() []T { return a.between(-1, 1) }

func (a *arena[T]) unit() (c, s []T) {
	c, s = a.any(), a.any()
	cosSin(c, s, a.between(-0.5, 0.5))
	return c, s
}

// kick returns points, and gains whose length is exactly that of the given drive.
func (a *arena[T]) kick(drive T) (c, s, qx, qy, den []T) {
	c, s = a.unit()
	qx, qy = a.unit()
	den = a.any()
	scale(qx, qy, drive, 0)
	gain(qx, qy, den, exact.NewRatio[T](float64(drive)))
	return c, s, qx, qy, den
}

func calls[T exact.Float]() map[string]func(*Set[T], *arena[T]) any {
	kicks := func(drive T, choose func(*Set[T]) Kick[T]) func(*Set[T], *arena[T]) any {
		return func(v *Set[T], a *arena[T]) any {
			c, s, qx, qy, den := a.kick(drive)
			choose(v)(a.any(), a.any(), a.between(-0.5, 0.5), a.any(), c, s, qx, qy, den)
			return nil
		}
	}
	limit := exact.SaturationLimit[T]()
	return map[string]func(*Set[T], *arena[T]) any{
		"Fill":     func(v *Set[T], a *arena[T]) any { v.Fill(a.any(), 0.3); return nil },
		"Add":      func(v *Set[T], a *arena[T]) any { v.Add(a.any(), a.any(), a.any()); return nil },
		"CosSin":   func(v *Set[T], a *arena[T]) any { v.CosSin(a.any(), a.any(), a.between(-2, 2)); return nil },
		"Multiply": func(v *Set[T], a *arena[T]) any { v.Multiply(a.any(), a.any(), a.any(), a.any()); return nil },
		"Scale":    func(v *Set[T], a *arena[T]) any { v.Scale(a.any(), a.any(), 0.3, -0.7); return nil },
		"Harmonic": func(v *Set[T], a *arena[T]) any {
			v.Harmonic(a.any(), a.any(), a.any(), a.any(), a.any(), a.any(), 0.6, 0.8, (*[6]T)(a.any()))
			return nil
		},
		"Window": func(v *Set[T], a *arena[T]) any {
			var ends []int64
			for _, shift := range []int64{10, 17, MaxShift32} {
				q, r := v.Window(a.any(), a.any(), a.any(), -77, 1<<shift-1, shift)
				rise, _ := v.Window(a.any(), a.between(1, 1), a.between(-1, -1), -1<<21, 1<<shift-1, shift)
				fall, _ := v.Window(a.any(), a.between(-1, -1), a.between(1, 1), 1<<21, 0, shift)
				ends = append(ends, q, r, rise, fall)
			}
			return ends
		},
		"Saturate": func(v *Set[T], a *arena[T]) any { v.Saturate(a.between(-30, 30), a.between(-9, 9)); return nil },
		"Gain": func(v *Set[T], a *arena[T]) any {
			for _, reach := range []float64{0, 0.4, 3, 500} {
				v.Gain(a.any(), a.any(), a.any(), exact.NewRatio[T](reach))
			}
			return nil
		},
		"KickWeak":   kicks(WeakDrive, func(v *Set[T]) Kick[T] { return v.KickWeak }),
		"KickMedium": kicks(MediumDrive, func(v *Set[T]) Kick[T] { return v.KickMedium }),
		"Kick":       kicks(limit, func(v *Set[T]) Kick[T] { return v.Kick }),
		"Reflect": func(v *Set[T], a *arena[T]) any {
			c, s, qx, qy, den := a.kick(limit)
			v.Reflect(a.any(), a.any(), c, s, qx, qy, den, nil)
			v.ReflectTilted(c, s, c, s, qx, qy, den, a.between(-9, 9))
			return nil
		},
		"Travel": func(v *Set[T], a *arena[T]) any { v.Travel(a.any(), a.any(), a.any(), a.any()); return nil },
		"Sums": func(v *Set[T], a *arena[T]) any {
			var sums [2][6]int64
			v.Sum(a.between(1, 1), a.between(-1, -1), &sums[0])
			v.Moments(a.any(), a.any(), a.any(), a.any(), &sums[1])
			return sums
		},
		"Noise": func(v *Set[T], a *arena[T]) any {
			stream := exact.NewStream(1<<40+7, exact.ForNoise, 1<<33+5)
			half := min(a.n, MaxLength/2)
			radius, angle := a.any()[:half], a.any()[:half]
			v.Random(radius, angle, 1<<32-9, &stream.Counter, &stream.Keys)
			radius[0], radius[1] = 0, exact.FromBits[T](math.MaxUint64)
			a.n = 2 * half
			v.Normal(radius, angle, a.any(), 0.25)
			return nil
		},
	}
}

func TestAssemblyEqualsPortable(t *testing.T) {
	if len(Supported()) == 1 {
		t.Skip("this processor runs no assembly")
	}
	t.Run("float32", testTwins[float32])
	t.Run("float64", testTwins[float64])
}

func testTwins[T exact.Float](t *testing.T) {
	for name, call := range calls[T]() {
		run := func(isa string, n int) ([]byte, string) {
			a := &arena[T]{rand.New(rand.NewPCG(1, uint64(n))), make([]T, 0, 32*MaxLength), n}
			result := fmt.Sprint(call(For[T](isa), a))
			return words(a.block[:cap(a.block)]), result
		}
		for n := Multiple; n <= MaxLength; n += Multiple {
			want, wantResult := run(Portable, n)
			for _, isa := range slices.DeleteFunc(Supported(), func(s string) bool { return s == Portable }) {
				if got, result := run(isa, n); !bytes.Equal(got, want) || result != wantResult {
					t.Errorf("%s in %s differs from portable Go at length %d: results %s and %s", name, isa, n, result, wantResult)
				}
			}
		}
	}
}
