package predict

import (
	"fmt"
	"math/cmplx"
	"slices"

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
	return m.N > 1 && m.Epsilon != 0 && m.Noise == 0 && (m.Frequencies.Values != nil || m.Frequencies.Gamma == 0)
}

// Judge finds the trap, if any, in which a run ended.
func Judge(m model.Model, end State) Trap {
	switch {
	case !CanTrap(m):
		return Trap{}
	case m.Geometry().IsRing():
		return judgeRing(m, end)
	}
	return judgeGroups(m, end)
}

// unstableIf returns the trap of a state whose stability is known.
func unstableIf(grows bool, state string) Trap {
	if grows {
		return Trap{Unstable, state}
	}
	return Trap{}
}

// weightsOf returns how strongly each group feels the mean of each.
func weightsOf(m model.Model) [][]float64 { return m.Populations().Matrix }

// mix sets fields to the weighted sums of means.
func mix(fields []complex128, weights [][]float64, means []complex128) {
	for a, row := range weights {
		fields[a] = 0
		for b, weight := range row {
			fields[a] += complex(weight, 0) * means[b]
		}
	}
}

func judgeGroups(m model.Model, end State) Trap {
	groups, orders := end.groups(m), end.orders()
	alike := slices.Concat(groups...).turnAlike()
	fields := make([]complex128, len(orders))
	mix(fields, weightsOf(m), orders)
	if alike && !slices.ContainsFunc(fields, func(u complex128) bool { return cmplx.Abs(u) > end.resolution() }) {
		return judgeBalance(m, groupModes(m, groups))
	}
	if trap := judgeClusters(m, end); trap.Verdict != "" || len(orders) == 1 || !alike {
		return trap
	}
	// Swapping the groups is a symmetry too, with or without half a turn.
	for _, sign := range []float64{1, -1} {
		if cmplx.Abs(end.Groups[0]-complex(sign, 0)*end.Groups[1]) > end.resolution() {
			continue
		}
		state := map[float64]string{1: "the two groups in step", -1: "the two groups in antiphase"}[sign]
		switch r := cmplx.Abs(end.Groups[0]); {
		case r > nearlySynchronous: // a twisted state on a ring of two sites
			own, other := m.P+sign*(1-m.P), m.P-sign*(1-m.P)
			return unstableIf(newTwist(m, own).grows(other, other), state)
		case r > 1-nearlySynchronous: // a smaller R may just be dying away
			return Trap{Unknown, state}
		}
	}
	return Trap{}
}
