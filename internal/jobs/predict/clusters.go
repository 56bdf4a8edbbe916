package predict

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"mobgpu/model"
)

const (
	// leastShare of its group makes a cluster: fewer may coincide by chance.
	leastShare = 1.0 / 32
	// looseBodies stand for the oscillators that are neither in a cluster nor on the manifold.
	looseBodies = 96
	// decisive is a change in the logarithm of a cluster's width that no passing swing makes.
	decisive = 15
)

// A body stands for oscillators of one group and frequency. A kick moves it as it moves
// them, whether it is a phase on the circle or a wrapped Cauchy density inside.
type body struct {
	z, rotation complex128
	group       int
	share       float64 // of its group
	cluster     bool
	growth      float64 // the logarithm of the factor by which a cluster has widened
}

// judgeClusters decides whether oscillators with equal phases would part if they were
// not quite equal. It steps a small likeness of the state onwards, and adds up the
// logarithm of the kick's derivative at each cluster.
func judgeClusters(m model.Model, end State) Trap {
	var bodies []body
	for g, group := range end.groups(m) {
		bodies = append(bodies, group.bodies(g, end.orders()[g], end.resolution())...)
	}
	var clusters []*body
	for i := range bodies {
		if bodies[i].cluster {
			clusters = append(clusters, &bodies[i])
		}
	}
	if clusters == nil {
		return Trap{}
	}
	widest := func() *body {
		return slices.MaxFunc(clusters, func(a, b *body) int { return cmp.Compare(a.growth, b.growth) })
	}
	// A weaker coupling would only take longer to show the same.
	epsilon := math.Copysign(max(math.Abs(m.Epsilon), 1e-3), m.Epsilon)
	step := stepper(bodies, weightsOf(m), epsilon, m.Alpha)
	steps := min(200_000, 4_000_000/len(bodies))
	var peaks [2]float64 // in each half of the time, which a swing leaves level
	for n := 0; n < steps && math.Abs(widest().growth) < decisive; n++ {
		step()
		if half := 2 * n / steps; n == 0 || n == (steps+1)/2 || widest().growth > peaks[half] {
			peaks[half] = widest().growth
		}
	}
	worst := widest()
	state := "oscillators with equal phases"
	if end.Groups != nil {
		state = fmt.Sprintf("equal phases in group %d", worst.group+1)
	}
	return unstableIf(worst.growth >= decisive || worst.growth > 0 && peaks[1] > peaks[0]+0.1, state)
}

// stepper returns the function that takes the bodies one step on.
func stepper(bodies []body, weights [][]float64, epsilon, alpha float64) func() {
	means, kicks := make([]complex128, len(weights)), make([]complex128, len(weights))
	contractions := make([]float64, len(weights)) // ln(1 − |q|²), without cancellation
	lag := cmplx.Rect(1, -alpha)
	return func() {
		clear(means)
		for _, b := range bodies {
			means[b.group] += complex(b.share, 0) * b.z
		}
		mix(kicks, weights, means)
		for g, u := range kicks {
			x := math.Abs(epsilon) * cmplx.Abs(u) / 2
			kicks[g] = u * lag * complex(gain(epsilon, cmplx.Abs(u)), 0)
			contractions[g] = -2 * (x + math.Log1p(math.Expm1(-2*x)/2))
		}
		for i := range bodies {
			b := &bodies[i]
			q := kicks[b.group]
			denominator := 1 + cmplx.Conj(q)*b.z
			size := squaredAbs(denominator)
			if size < 1e-30 { // the repelling point of a saturated kick
				b.growth = decisive
				continue
			}
			b.z = b.rotation * (b.z + q) * cmplx.Conj(denominator) * complex(1/size, 0)
			if b.cluster { // the derivative is (1 − |q|²)/|1 + conj(q)·z|²
				b.z *= complex(1/math.Sqrt(squaredAbs(b.z)), 0)
				b.growth += contractions[b.group] - math.Log(size)
			} else if squaredAbs(b.z) > 1 {
				b.z = inDisc(b.z)
			}
		}
	}
}

// bodies reduces the sample of a group, whose mean is order, to its clusters and a few
// bodies for the rest.
func (p population) bodies(group int, order complex128, resolution float64) (bodies []body) {
	add := func(z complex128, rotation, count float64, cluster bool) {
		bodies = append(bodies, body{z: z, rotation: cmplx.Rect(1, rotation), group: group, share: count / float64(len(p)), cluster: cluster})
	}
	sorted := slices.SortedFunc(slices.Values(p), func(a, b Oscillator) int {
		return cmp.Or(cmp.Compare(a.Turn, b.Turn), cmp.Compare(a.Phase, b.Phase))
	})
	var loose population
	for len(sorted) > 0 {
		first, count := sorted[0], 1
		for count < len(sorted) && sorted[count].Turn == first.Turn && sorted[count].Phase-first.Phase <= resolution {
			count++
		}
		// A cluster has room round it, as a slice of a narrow density has not.
		apart := count == len(sorted) || sorted[count].Turn != first.Turn || sorted[count].Phase-sorted[count-1].Phase > resolution
		if len(loose) > 0 && first.Turn == loose[len(loose)-1].Turn && first.Phase-loose[len(loose)-1].Phase <= resolution {
			apart = false
		}
		if apart && count > 1 && float64(count) >= leastShare*float64(len(p)) {
			add(cmplx.Rect(1, first.Phase), first.Turn, float64(count), true)
		} else {
			loose = append(loose, sorted[:count]...)
		}
		sorted = sorted[count:]
	}
	if len(loose) == len(p) && p.turnAlike() && p.offManifold(order) <= onManifold {
		add(inDisc(order), p[0].Turn, float64(len(p)), false)
		return bodies
	}
	quantiles := spaced(0, int64(len(loose)), looseBodies)
	for _, i := range quantiles {
		add(cmplx.Rect(1, loose[i].Phase), loose[i].Turn, float64(len(loose))/float64(len(quantiles)), false)
	}
	return bodies
}

// gain returns tanh(ε·field/2)/field.
func gain(epsilon, field float64) float64 {
	if math.Abs(epsilon*field) < 1e-8 {
		return epsilon / 2
	}
	return math.Tanh(epsilon*field/2) / field
}

func squaredAbs(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
