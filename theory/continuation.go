package theory

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A curve is the set of points in three dimensions where two residuals vanish.
// It is followed by pseudo-arclength continuation, to which a fold is no
// different from any other point.
type curve struct {
	residuals equations
	inside    func(r3.Vec) bool        // the region of interest
	offset    func(a, b r3.Vec) r3.Vec // a − b, allowing for periodic coordinates
}

const curveStep = 0.004

func coordinates(p r3.Vec) []float64 { return []float64{p.X, p.Y, p.Z} }

func point(x []float64) r3.Vec { return r3.Vec{X: x[0], Y: x[1], Z: x[2]} }

func (c curve) distance(a, b r3.Vec) float64 { return r3.Norm(c.offset(a, b)) }

func (c curve) tangent(p r3.Vec) r3.Vec {
	j := jacobian(c.residuals, 2, coordinates(p))
	return r3.Unit(r3.Cross(point(j.RawRowView(0)), point(j.RawRowView(1))))
}

// correct returns the curve's point in the plane through guess with the given
// normal.
func (c curve) correct(guess, normal r3.Vec) (r3.Vec, bool) {
	x, ok := newton(func(out, x []float64) {
		c.residuals(out[:2], x)
		out[2] = r3.Dot(r3.Sub(point(x), guess), normal)
	}, coordinates(guess))
	if !ok {
		return guess, false
	}
	return point(x), true
}

// locate returns the point, between the neighbours a and b, where side changes
// its answer.
func (c curve) locate(a, b r3.Vec, side func(r3.Vec) bool) r3.Vec {
	chord := r3.Sub(b, a)
	at := func(t float64) r3.Vec {
		// Should the correction fail, the point on the chord is near enough.
		p, _ := c.correct(r3.Add(a, r3.Scale(t, chord)), r3.Unit(chord))
		return p
	}
	return at(bisect(0, 1, func(t float64) bool { return side(at(t)) }))
}

// trace returns the curve through start, from one end to the other.
func (c curve) trace(start r3.Vec) []r3.Vec {
	direction := c.tangent(start)
	ahead, closed := c.follow(start, direction)
	if closed {
		return ahead
	}
	behind, _ := c.follow(start, r3.Scale(-1, direction))
	slices.Reverse(behind)
	return append(behind, ahead[1:]...)
}

// follow walks from start until the curve leaves the region, closes on itself
// or becomes singular.
func (c curve) follow(start, direction r3.Vec) (points []r3.Vec, closed bool) {
	const mostPoints, shortest, straight = 20_000, 1e-7, 0.995
	points = []r3.Vec{start}
	hasLeft := false
	for step := curveStep; step > shortest && len(points) < mostPoints; {
		last := points[len(points)-1]
		next, ok := c.correct(r3.Add(last, r3.Scale(step, direction)), direction)
		chord := r3.Unit(r3.Sub(next, last))
		if !ok || !(r3.Dot(chord, direction) > straight) {
			step /= 2
			continue
		}
		if !c.inside(next) {
			return append(points, c.locate(last, next, c.inside)), false
		}
		points = append(points, next)
		gap := c.distance(next, start)
		step = min(2*step, curveStep)
		if hasLeft && gap < 1.5*step {
			return append(points, r3.Add(next, c.offset(start, next))), true
		}
		hasLeft = hasLeft || gap > 2*curveStep
		tangent := c.tangent(next)
		direction = r3.Scale(math.Copysign(1, r3.Dot(tangent, chord)), tangent)
	}
	return points, false
}
