package theory

import "math"

// An arm is the curve of partly synchronised steady states for one sign of ε.
// Since (−ε, α) acts as (ε, α + π), the formulas need only the strength |ε|.
//
// Along an arm, |ε| is an explicit function of u = artanh R̃, where R̃ = R/decay
// is the value just after the kick. Unlike R, u tells apart the states that
// strong kicks crowd against R̃ = 1.
type arm struct {
	decay            float64 // exp(−(γ + D)T)
	loss             float64 // 1 − decay²
	sinHalf, cosHalf float64 // of α/2, or of (α + π)/2 for ε < 0
	sin, cos         float64 // of α, or of α + π
	// endless is whether the arm goes on to infinite |ε|. Otherwise it ends
	// on R = 1.
	endless bool
}

// armEnd is a u beyond which neither R nor the multiplier changes in float64.
const armEnd = 40

type armPoint struct {
	r        float64
	strength float64 // |ε|
	// excess is the multiplier less 1. The multiplier is never below −1, so a
	// state is stable exactly where excess < 0, and there |ε| rises with u.
	excess      float64
	incoherence float64 // 1 − R²
}

func (g Global) arm(sign float64) arm {
	damping := g.damping()
	a := arm{decay: math.Exp(-damping), loss: -math.Expm1(-2 * damping)}
	a.sin, a.cos = math.Sincos(g.Alpha)
	a.sinHalf, a.cosHalf = math.Sincos(g.Alpha / 2)
	if sign < 0 {
		a.cos, a.sinHalf, a.cosHalf = -a.cos, a.cosHalf, a.sinHalf
	}
	a.endless = damping > 0 || a.cosHalf == 0
	return a
}

// inReach reports whether any of the arm can have an allowed |ε|, given that
// R̃ ≤ R·(1 + |ε|/2).
func (a arm) inReach() bool { return a.decay*(1+maxCoupling/2) >= 1 }

// at solves the steady-state condition, a quadratic in exp(εR), for |ε|. No
// line subtracts nearly equal numbers.
func (a arm) at(u float64) armPoint {
	tanh, sinh := math.Tanh(u), math.Sinh(u)
	r := a.decay * tanh
	afterKick := 1 / (1 + sinh*sinh)                             // 1 − R̃²
	before := a.loss + a.decay*a.decay*afterKick                 // 1 − R²
	ratio := a.decay * afterKick / before                        // at most decay
	shortfall := a.loss / before * (1 + ratio*a.decay*tanh*tanh) // 1 − ratio²

	root := math.Sqrt(a.cos*a.cos + a.sin*a.sin*shortfall)
	lead := root - a.decay*a.cos
	if a.cos > 0 {
		lead = (a.cos*a.cos*a.loss + a.sin*a.sin*shortfall) / (root + a.decay*a.cos)
	}
	if u == 0 {
		return armPoint{strength: 2 * lead / a.decay}
	}
	gap := before / (1 + r) // 1 − R
	strength := (math.Log1p(tanh*(tanh*a.loss+2*lead)/(gap*gap+4*r*a.cosHalf*a.cosHalf)) +
		math.Log1p(a.loss*sinh*sinh)) / r

	size, rise := a.divisor(r, gap, strength)
	return armPoint{r, strength, a.decay*afterKick/tanh*rise/size - a.loss/before, before}
}

// divisor describes how a kick divides 1 − R² by cosh²(εR/2)·size. The logarithm of
// that product has the slope 2·rise/size in R. gap is 1 − R.
func (a arm) divisor(r, gap, strength float64) (size, rise float64) {
	kickTanh, kickGap := math.Tanh(strength*r/2), 2/(1+math.Exp(strength*r))
	p, dp := a.cosHalf*(1+r*kickTanh), a.cosHalf*(strength/2*(kickTanh+r)+kickTanh)
	m, dm := a.sinHalf*(gap+r*kickGap), a.sinHalf*(strength/2*(gap-kickGap)-kickTanh)
	return p*p + m*m, p*dp + m*dm
}

// multiplier returns that of the state p at |ε| = strength. Strong kicks make it so
// small that 1 + excess would be mostly rounding.
func (a arm) multiplier(p armPoint, strength float64) float64 {
	if p.excess > -0.5 {
		return 1 + p.excess
	}
	size, rise := a.divisor(p.r, p.incoherence/(1+p.r), strength)
	sech := 1 / math.Cosh(strength*p.r/2)
	return a.decay * a.decay * sech * sech / size * (1 + p.incoherence/p.r*rise/size)
}

// knots returns 0, the u of each fold, and armEnd. Between two knots |ε| is
// monotonic and the stability does not change.
func (a arm) knots() []float64 {
	const first, spacing = 1e-4, 0.01
	stable := func(u float64) bool { return a.at(u).excess < 0 }
	knots := []float64{0}
	was := stable(first)
	for u := first; u+spacing < armEnd; u += spacing {
		if stable(u+spacing) != was {
			knots = append(knots, bisect(u, u+spacing, stable))
			was = !was
		}
	}
	return append(knots, armEnd)
}

// solve returns the u between low and high at which |ε| = strength.
func (a arm) solve(strength, low, high float64) float64 {
	return bisect(low, high, func(u float64) bool { return a.at(u).strength < strength })
}

// crossings returns the arm's states at |ε| = strength, by increasing R.
func (a arm) crossings(strength float64) []armPoint {
	if !a.inReach() {
		return nil
	}
	var points []armPoint
	knots := a.knots()
	for i, high := range knots[1:] {
		start, end := a.at(knots[i]).strength, a.at(high).strength
		if strength != start && min(start, end) <= strength && strength <= max(start, end) {
			points = append(points, a.at(a.solve(strength, knots[i], high)))
		}
	}
	if end := a.at(armEnd); a.endless && strength > end.strength {
		points = append(points, end)
	}
	return points
}
