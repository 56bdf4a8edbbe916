package reproduce

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
	"time"

	"mobgpu/internal/files/figure"
	"mobgpu/mobius"
)

const (
	convergenceN, convergenceTime = 64, 4
	driftN, driftStep, driftSteps = 16, 0.1, 1000
	costN                         = 4096
)

// The schemes, in the order of every list of three below.
var schemes = [3]struct {
	name   string
	marker figure.Marker
	step   func(*kuramoto, float64)
}{
	{"Euler", figure.Square, (*kuramoto).euler},
	{"RK4", figure.Triangle, (*kuramoto).rk4},
	{"Möbius map", figure.OpenCircle, (*kuramoto).mobius},
}

// unevenStart returns a partly coherent state, with frequencies spread evenly over ±width.
func unevenStart(n int, alpha, width float64) *kuramoto {
	omega, phi := make([]float64, n), make([]float64, n)
	for j := range n {
		omega[j] = width * (2*(float64(j)+0.5)/float64(n) - 1)
		even := 2 * math.Pi * math.Mod(float64(j)*math.Phi, 1)
		phi[j] = even - 0.8*math.Sin(even)
	}
	return newKuramoto(alpha, omega, phi)
}

func integrators(ctx context.Context, lab *Lab) (*findings, error) {
	f := &findings{title: "Three ways to step the Kuramoto–Sakaguchi model"}
	f.note("dφ/dt = ω + R·sin(Θ − φ − α) in steps of h; the simulator takes ε = T = h. Nothing is random.")
	f.note("Convergence: N = %d, α = π/4, |ω| < 0.5, up to t = %d.", convergenceN, convergenceTime)
	f.note("Drift: N = %d, α = π/2, ω = 0, h = %g, up to t = %g.", driftN, driftStep, driftStep*driftSteps)
	f.note("Cost: three plain Go loops on one thread, N = %d. It varies with the machine and its load.", costN)

	varied, identical := unevenStart(convergenceN, math.Pi/4, 0.5), unevenStart(driftN, math.Pi/2, 0)
	var refined, lengthened []*trial
	for steps := 8; steps <= 512; steps *= 2 {
		refined = append(refined, varied.trial(convergenceTime/float64(steps), steps))
	}
	for _, steps := range []int{1, 2, 5, 10, 20, 50, 100, 200, 500, driftSteps} {
		lengthened = append(lengthened, identical.trial(driftStep, steps))
	}
	if err := lab.run(ctx, slices.Concat(refined, lengthened)...); err != nil {
		return nil, err
	}
	f.panels = [][]figure.Panel{{convergence(f, varied, refined), drift(f, identical, lengthened)}}

	last := refined[len(refined)-1]
	plain := varied.after((*kuramoto).mobius, last.model.Period, int(last.steps))
	f.check(atMost("gap between the simulator and the Möbius loop that is timed", phaseGap(last.phases, plain), 1e-12))
	for i, cost := range relativeCosts() {
		if i > 0 {
			f.check(reported("cost of a step against Euler's, "+schemes[i].name, cost))
		}
	}
	return f, nil
}

// compareSchemes measures, for each of the simulator's trials, the states that
// Euler, RK4 and the simulator reach.
func compareSchemes(start *kuramoto, trials []*trial, data *table, x func(*trial) float64, measure func([]float64) float64) []figure.Series {
	series := make([]figure.Series, len(schemes))
	for _, t := range trials {
		h, steps := t.model.Period, int(t.steps)
		row := []any{x(t)}
		for i, phases := range [][]float64{start.after(schemes[0].step, h, steps), start.after(schemes[1].step, h, steps), t.phases} {
			s, value := &series[i], measure(phases)
			s.Label, s.Marker, s.Colour = schemes[i].name, schemes[i].marker, figure.Colour(len(schemes)-1-i)
			extend(s, x(t), value)
			row = append(row, value)
		}
		data.add(row...)
	}
	return series
}

// convergence measures the error as the step is halved again and again.
func convergence(f *findings, start *kuramoto, trials []*trial) figure.Panel {
	const fineSteps = 8192 // RK4 is then exact to rounding
	continuous := start.after((*kuramoto).rk4, float64(convergenceTime)/fineSteps, fineSteps)
	series := compareSchemes(start, trials, f.table("", "h,error_euler,error_rk4,error_mobius"),
		func(t *trial) float64 { return t.model.Period },
		func(phases []float64) float64 { return phaseGap(phases, continuous) })
	for i, order := range []float64{1, 4, 1} {
		errors := series[i].Y[len(trials)-2:]
		f.check(within("order of convergence, "+schemes[i].name, math.Log2(errors[0]/errors[1]), order, 0.02))
	}
	return figure.Panel{
		Title: "(a) convergence", Series: series,
		X: figure.Axis{Label: "step h", Log: true}, Y: figure.Axis{Label: spell("largest phase error at t = %d", convergenceTime), Log: true},
	}
}

// drift measures the change in the cross ratios, which the continuous model conserves.
func drift(f *findings, start *kuramoto, trials []*trial) figure.Panel {
	before := crossRatios(start.phi)
	series := compareSchemes(start, trials, f.table("-drift", "t,drift_euler,drift_rk4,drift_mobius"),
		func(t *trial) float64 { return float64(t.steps) * driftStep },
		func(phases []float64) float64 {
			changes := crossRatios(phases)
			for j := range changes {
				changes[j] = changes[j]/before[j] - 1
			}
			return largest(changes)
		})
	const name = "drift of the cross ratios, "
	f.check(
		atLeast(name+schemes[0].name, largest(series[0].Y), 1e-2),
		atLeast(name+schemes[1].name, largest(series[1].Y), 1e-8),
		atMost(name+schemes[2].name, largest(series[2].Y), 1e-12))
	return figure.Panel{
		Title: spell("(b) cross ratios, h = %g", driftStep), Series: series,
		X: figure.Axis{Label: "time t", Log: true}, Y: figure.Axis{Label: "largest relative drift", Log: true},
	}
}

// crossRatios returns those of each four consecutive oscillators, and NaN where one has no value.
func crossRatios(phi []float64) []float64 {
	z := func(j int) complex128 { return cmplx.Rect(1, phi[j]) }
	ratios := make([]float64, len(phi)-3)
	for j := range ratios {
		ratios[j] = math.NaN()
		if ratio, err := mobius.CrossRatio(z(j), z(j+1), z(j+2), z(j+3)); err == nil {
			ratios[j] = real(ratio)
		}
	}
	return ratios
}

// relativeCosts times the schemes in turns, and returns each one's best time over
// Euler's. The best of many short turns is the one that other work disturbed least.
func relativeCosts() (costs [len(schemes)]float64) {
	const turns, steps = 20, 50
	start := unevenStart(costN, math.Pi/4, 0.5)
	var seconds [len(schemes)]spread
	for range turns {
		for i, scheme := range schemes {
			k := newKuramoto(start.alpha, start.omega, start.phi)
			began := time.Now()
			for range steps {
				scheme.step(k, 0.01)
			}
			seconds[i].add(time.Since(began).Seconds())
		}
	}
	for i := range costs {
		costs[i] = seconds[i].least / seconds[0].least
	}
	return costs
}
