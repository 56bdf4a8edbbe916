package exact

// MaxRadix is the most points in a [Butterfly].
const MaxRadix = 5

// The cosines and sines of a third, a fifth and two fifths of a turn.
const (
	sinThird     = 0.86602540378443864676372317075293618
	cosFifth     = 0.30901699437494742410229341718281906
	sinFifth     = 0.95105651629515357211643933337938214
	cosTwoFifths = -0.80901699437494742410229341718281906
	sinTwoFifths = 0.58778525229247312916870595463907277
)

// Butterfly is one step of a forward transform by decimation in frequency, in place, on
// 2 to 5 points: their discrete Fourier transform, and then all but the first times
// their twiddles, which come in pairs.
func Butterfly[T Float](x, y, twiddles []T) {
	dft(x, y)
	twiddle(x, y, twiddles)
}

// InverseButterfly undoes a [Butterfly] that had the same twiddles, up to a factor of the
// radix. Swapping the real and imaginary parts conjugates each operation.
func InverseButterfly[T Float](x, y, twiddles []T) {
	twiddle(y, x, twiddles)
	dft(y, x)
}

func twiddle[T Float](x, y, twiddles []T) {
	for k := 1; k < len(x); k++ {
		x[k], y[k] = Multiply(x[k], y[k], twiddles[2*k-2], twiddles[2*k-1])
	}
}

func dft[T Float](x, y []T) {
	switch len(x) {
	case 2:
		x[0], x[1], y[0], y[1] = x[0]+x[1], x[0]-x[1], y[0]+y[1], y[0]-y[1]
	case 3:
		sx, sy, dx, dy := x[1]+x[2], y[1]+y[2], x[1]-x[2], y[1]-y[2]
		mx, my := FMA(sx, -0.5, x[0]), FMA(sy, -0.5, y[0])
		x[0], x[1], x[2] = x[0]+sx, FMA(dy, sinThird, mx), FMA(dy, -sinThird, mx)
		y[0], y[1], y[2] = y[0]+sy, FMA(dx, -sinThird, my), FMA(dx, sinThird, my)
	case 4:
		ax, ay, bx, by := x[0]+x[2], y[0]+y[2], x[1]+x[3], y[1]+y[3]
		cx, cy, dx, dy := x[0]-x[2], y[0]-y[2], x[1]-x[3], y[1]-y[3]
		x[0], x[1], x[2], x[3] = ax+bx, cx+dy, ax-bx, cx-dy
		y[0], y[1], y[2], y[3] = ay+by, cy-dx, ay-by, cy+dx
	case 5:
		x0, mx1, mx2, tx1, tx2 := fifths(x)
		y0, my1, my2, ty1, ty2 := fifths(y)
		x[0], x[1], x[2], x[3], x[4] = x0, mx1+ty1, mx2+ty2, mx2-ty2, mx1-ty1
		y[0], y[1], y[2], y[3], y[4] = y0, my1-tx1, my2-tx2, my2+tx2, my1+tx1
	}
}

// fifths returns the sum of five real numbers, and their first two cosine and sine sums.
func fifths[T Float](v []T) (sum, cos1, cos2, sin1, sin2 T) {
	s1, s2, d1, d2 := v[1]+v[4], v[2]+v[3], v[1]-v[4], v[2]-v[3]
	return (v[0] + s1) + s2,
		FMA(s2, cosTwoFifths, FMA(s1, cosFifth, v[0])), FMA(s2, cosFifth, FMA(s1, cosTwoFifths, v[0])),
		FMA(d2, sinTwoFifths, T(d1*sinFifth)), FMA(d2, -sinFifth, T(d1*sinTwoFifths))
}

// AddProduct returns (x + iy) + (c + is)·(re + i·im).
func AddProduct[T Float](x, y, c, s, re, im T) (T, T) {
	return FMA(-s, im, FMA(c, re, x)), FMA(s, re, FMA(c, im, y))
}
