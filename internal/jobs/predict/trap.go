package predict

import (
	"fmt"
	"math/cmplx"
	"slices"

	"mobgpu/internal/base/reduced"
	"mobgpu/model"
)

// Verdict is the stability of a symmetric state. It is empty if the state is stable,
// or neutral, so that a small disturbance would stay small.
type Verdict string

// The verdicts that deserve a warning.
const (
	Unstable Verdict = "unstable"
	Unknown  Verdict = "unknown"
)

// Trap is a state that may last only because its symmetry is exact: equal numbers
// round alike, so nothing disturbs it. The zero value is no trap.
type Trap struct {
	Verdict Verdict
	state   string
}

// Notice returns the warning for a trap, in a run whose start had the given jitter.
func (t Trap) Notice(jitter float64) string {
	stability, cure := "is unstable", "add --jitter 1e-3"
	if jitter > 0 {
		cure = "raise --jitter or --steps"
	}
	if t.Verdict == Unknown {
		stability = "is not known to be stable"
	}
	return fmt.Sprintf("warning: the run ended trapped in a state of exact symmetry (%s) that %s: %s to let it leave", t.state, stability, cure)
}

// CanTrap reports whether a model leaves any symmetry for [Judge] to find.
func CanTrap(m model.Model) bool {
	bands := m.Bands()
	return m.N > 1 && m.Epsilon != 0 && m.Noise == 0 && (bands == nil || slices.ContainsFunc(bands, func(b model.Band) bool { return b.Gamma == 0 }))
}

// Judge finds the trap, if any, in which a run ended.
func Judge(m model.Model, end State) Trap {
	switch {
	case !CanTrap(m):
		return Trap{}
	case m.Geometry().IsRing():
		return judgeRing(m, end)
	case m.Populations() != nil:
		return judgeGroups(m, end)
	}
	return Trap{}
}

// trapOf returns the trap of a state, or none if there is no verdict against it.
func trapOf(verdict Verdict, state string) Trap {
	if verdict == "" {
		return Trap{}
	}
	return Trap{Verdict: verdict, state: state}
}

// unstableIf returns the trap of a state whose stability is known.
func unstableIf(grows bool, state string) Trap {
	if grows {
		return trapOf(Unstable, state)
	}
	return Trap{}
}

func judgeGroups(m model.Model, end State) Trap {
	groups, orders, populations := end.groups(m), end.orders(), m.Populations()
	coupling, fields := reduced.NewCoupling(populations.Matrix, populations.Lags), make([]complex128, len(orders))
	coupling.Mix(fields, orders)
	if !slices.ContainsFunc(fields, func(u complex128) bool { return cmplx.Abs(u) > end.resolution()*coupling.Bound() }) {
		if turnAlike(groups) {
			return judgeGroupBalance(m, groups, coupling)
		}
		if coupling.Bound() > 0 && !slices.ContainsFunc(groups, func(p population) bool { return !p.turnAlike() }) {
			return trapOf(Unknown, balanced)
		}
	}
	l := newLikeness(m, end, groups, coupling)
	if trap := l.judgeClusters(end.Groups != nil); trap.Verdict != "" {
		return trap
	}
	return l.judgeTwins(twinsOf(groups, orders, fields, end.resolution(), coupling.Bound()), orders)
}
