package exact

// The kick's parameter is always held as a fraction, q = (qx + i·qy)/den. Both
// updates ignore a common scale, so the division is never done.

// Advance returns how far the kick moves z = c + is, in turns:
// 2·ATAN2(Im w, 1 + Re w) with w = q·conj(z).
func Advance[T Float](c, s, qx, qy, den T) T { return DoubleAngle(HalfAngle(c, s, qx, qy, den)) }

// HalfAngle returns p, a multiple of 1 + q·conj(z), whose angle is half of the kick's
// advance. Where a saturated kick has z + q = 0, it leaves z where it is.
func HalfAngle[T Float](c, s, qx, qy, den T) (px, py T) {
	return max(FMA(qx, c, FMA(qy, s, den)), tiny), FMA(qy, c, -T(qx*s))
}

// Compose returns the half angle of two kicks, from that of the first: p + w·conj(p)
// with w = q·conj(z). They are one Möbius map, so the point between is never formed.
func Compose[T Float](px, py, c, s, qx, qy, den T) (T, T) {
	wx, wy := FMA(qx, c, T(qy*s)), FMA(qy, c, -T(qx*s))
	return FMA(den+wx, px, T(wy*py)) + tiny, FMA(den-wx, py, T(wy*px))
}

// Turn moves z by twice the angle of p, with no arctangent: z·p²/|p|².
func Turn[T Float](c, s, px, py T) (x, y T) {
	k := (py + py) / Norm(px, py)
	return Multiply(c, s, FMA(-k, py, 1), T(k*px))
}

// Unturn returns v·conj(r) + a. It takes a drive back by r, half a step's free rotation.
func Unturn[T Float](vx, vy, rx, ry, ax, ay T) (T, T) {
	return FMA(vx, rx, FMA(vy, ry, ax)), FMA(vy, rx, FMA(-vx, ry, ay))
}

// Axis returns a multiple of z + q. The kick, conj(z)·(z + q)²/|z + q|², is the
// reflection of z in that line.
func Axis[T Float](c, s, qx, qy, den T) (ax, ay T) { return FMA(den, c, qx), FMA(den, s, qy) }

// Guard adds a trace of z to an axis. Where a saturated kick has z + q = 0, the
// axis is then z, which stays put.
func Guard[T Float](c, s, ax, ay T) (T, T) { return FMA(c, tiny, ax), FMA(s, tiny, ay) }

// Tilt turns an axis by half an angle, given by its [HalfTangent], and so turns
// the reflection by the whole angle: a free rotation for two operations.
func Tilt[T Float](ax, ay, halfTangent T) (T, T) {
	return FMA(-halfTangent, ay, ax), FMA(halfTangent, ax, ay)
}

// Reflect mirrors z = c + is in the line along a.
func Reflect[T Float](c, s, ax, ay T) (x, y T) {
	cross := FMA(ax, s, -T(ay*c))
	k := (cross + cross) / Norm(ax, ay)
	return PullBack(FMA(k, ay, c), FMA(-k, ax, s))
}

// Mirror is [Reflect] for a trial, whose point is used once and so need not be pulled
// back. It needs no [Guard]: where a is 0, z stays put.
func Mirror[T Float](c, s, ax, ay T) (x, y T) {
	cross := FMA(ax, s, -T(ay*c))
	k := (cross + cross) / FMA(ax, ax, FMA(ay, ay, tiny*tiny))
	return FMA(k, ay, c), FMA(-k, ax, s)
}

// PullBack returns a point to the circle, by one Newton step.
func PullBack[T Float](x, y T) (T, T) {
	correction := T(FMA(x, x, FMA(y, y, -1)) * -0.5)
	return FMA(x, correction, x), FMA(y, correction, y)
}

// Travel adds a step's advance to a distance kept as whole turns and a part of
// one, so that its resolution does not fade as it grows.
func Travel[T Float](whole, part, advance T) (T, T) {
	part += advance
	carry := Nearest(part)
	return whole + carry, part - carry
}
