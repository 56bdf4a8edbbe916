package vector

import (
	"encoding/binary"
	"unsafe"

	"mobgpu/internal/exact"
)

func portable[T exact.Float]() *Set[T] {
	return &Set[T]{
		Fill: fill[T], Add: add[T], CosSin: cosSin[T], Multiply: multiply[T], Scale: scale[T],
		Harmonic: harmonic[T], Window: window[T], Saturate: saturate[T], Gain: gain[T],
		Kick: kick[T], KickMedium: kick[T], KickWeak: kick[T],
		Reflect: reflect[T], ReflectTilted: reflectTilted[T], Travel: travel[T],
		Sum: sum[T], Moments: moments[T], Random: random[T], Normal: normal[T],
	}
}

func fill[T exact.Float](dst []T, x T) {
	for i := range dst {
		dst[i] = x
	}
}

func add[T exact.Float](dst, a, b []T) {
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func cosSin[T exact.Float](cos, sin, turns []T) {
	for i := range cos {
		cos[i], sin[i] = exact.CosSin(turns[i])
	}
}

func multiply[T exact.Float](x, y, re, im []T) {
	for i := range x {
		x[i], y[i] = exact.Multiply(x[i], y[i], re[i], im[i])
	}
}

func scale[T exact.Float](x, y []T, re, im T) {
	for i := range x {
		x[i], y[i] = exact.Multiply(x[i], y[i], re, im)
	}
}

func harmonic[T exact.Float](vx, vy, cos, sin, re, im []T, anchorRe, anchorIm T, v *[6]T) {
	for i := range vx {
		cos[i], sin[i] = exact.Multiply(re[i], im[i], anchorRe, anchorIm)
		vx[i] = exact.FMA(v[4], sin[i], exact.FMA(v[2], cos[i], v[0]))
		vy[i] = exact.FMA(v[5], sin[i], exact.FMA(v[3], cos[i], v[1]))
	}
}

func window[T exact.Float](mean, entering, leaving []T, quotient, remainder, shift int64) (int64, int64) {
	w := exact.Window{Quotient: quotient, Remainder: remainder}
	for i := range mean {
		mean[i] = exact.Unfixed[T](w.Quotient)
		w = w.Slide(exact.Fixed(entering[i])-exact.Fixed(leaving[i]), uint(shift))
	}
	return w.Quotient, w.Remainder
}

func saturate[T exact.Float](vx, vy []T) {
	for i := range vx {
		vx[i], vy[i] = exact.Saturate(vx[i], vy[i])
	}
}

func gain[T exact.Float](vx, vy, den, ratio []T) {
	for i := range vx {
		vx[i], vy[i], den[i] = exact.Ratio[T](ratio).Gain(vx[i], vy[i])
	}
}

func kick[T exact.Float](next, advance, turns, drift, c, s, qx, qy, den []T) {
	for i := range next {
		advance[i] = exact.Advance(c[i], s[i], qx[i], qy[i], den[i])
		next[i] = exact.Wrap((turns[i] + advance[i]) + drift[i])
	}
}

func reflect[T exact.Float](x, y, c, s, qx, qy, den, _ []T) {
	for i := range x {
		ax, ay := exact.Axis(c[i], s[i], qx[i], qy[i], den[i])
		x[i], y[i] = exact.Reflect(c[i], s[i], ax, ay)
	}
}

func reflectTilted[T exact.Float](x, y, c, s, qx, qy, den, halfTangent []T) {
	for i := range x {
		ax, ay := exact.Axis(c[i], s[i], qx[i], qy[i], den[i])
		ax, ay = exact.Tilt(ax, ay, halfTangent[i])
		x[i], y[i] = exact.Reflect(c[i], s[i], ax, ay)
	}
}

func travel[T exact.Float](whole, part, advance, noise []T) {
	for i := range whole {
		whole[i], part[i] = exact.Travel(whole[i], part[i], advance[i]+noise[i])
	}
}

func sum[T exact.Float](c, s []T, sums *[6]int64) {
	var x, y int64
	for i := range c {
		x, y = x+exact.Fixed(c[i]), y+exact.Fixed(s[i])
	}
	sums[0], sums[1] = x, y
}

func moments[T exact.Float](c, s, cos, sin []T, sums *[6]int64) {
	sum(c, s, sums)
	for n, weight := range [][]T{cos, sin} {
		var x, y int64
		for i := range c {
			x, y = x+exact.FixedProduct(c[i], weight[i]), y+exact.FixedProduct(s[i], weight[i])
		}
		sums[2+2*n], sums[3+2*n] = x, y
	}
}

// random writes through integer views, as some of the words would be signalling NaNs.
func random[T exact.Float](first, second []T, index int64, counter *[2]uint32, keys *[20]uint32) {
	stream := exact.Stream{Counter: *counter, Keys: *keys}
	a, b := words(first), words(second)
	for i := 0; i < len(a); i += 8 {
		x, y := stream.Block(index + int64(i/8))
		binary.LittleEndian.PutUint64(a[i:], x)
		binary.LittleEndian.PutUint64(b[i:], y)
	}
}

func normal[T exact.Float](radius, angle, noise []T, sigma T) {
	word := func(s []T, i int) uint64 {
		if exact.Single[T]() {
			return uint64(binary.LittleEndian.Uint32(words(s)[4*i:]))
		}
		return binary.LittleEndian.Uint64(words(s)[8*i:])
	}
	for i := range radius {
		noise[2*i], noise[2*i+1] = exact.BoxMuller(word(radius, i), word(angle, i), sigma)
	}
}

func words[T exact.Float](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(s[0])))
}
