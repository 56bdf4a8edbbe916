package predict

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
)

// A twin is a group that moves as an earlier one does, with or without half a turn.
type twin struct {
	group, leader int
	sign          complex128
}

// twinsOf finds the groups with the frequency, the mean and the field of an earlier one.
func twinsOf(groups []population, orders, fields []complex128, tolerance, bound float64) (twins []twin) {
	taken := make([]bool, len(groups))
	for a, z := range orders {
		if taken[a] || cmplx.Abs(z) < 1-nearlySynchronous || !groups[a].turnAlike() { // a smaller R may just be dying away
			continue
		}
		var followers []twin
		for b := a + 1; b < len(orders); b++ {
			sign := complex(math.Copysign(1, real(z*cmplx.Conj(orders[b]))), 0)
			if !taken[b] && squaredAbs(orders[b]-sign*z) <= tolerance*tolerance &&
				cmplx.Abs(fields[b]-sign*fields[a]) <= tolerance*bound && turnAlike([]population{groups[a], groups[b]}) {
				followers, taken[b] = append(followers, twin{b, a, sign}), true
			}
		}
		if float64(1+len(followers)) >= leastShare*float64(len(groups)) {
			twins = append(twins, followers...)
		}
	}
	return twins
}

// judgeTwins decides whether groups that move as one would part. Their stability is
// known if each is synchronous, so that only its phase can stray.
func (l likeness) judgeTwins(twins []twin, orders []complex128) Trap {
	if twins == nil {
		return Trap{}
	}
	state := describeTwins(twins, len(orders))
	if slices.ContainsFunc(twins, func(t twin) bool { return cmplx.Abs(orders[t.group]) <= nearlySynchronous }) {
		return trapOf(Unknown, state)
	}
	return trapOf(l.parting(twins, len(orders)), state)
}

func describeTwins(twins []twin, groups int) string {
	state := "groups in step"
	if slices.ContainsFunc(twins, func(t twin) bool { return t.sign != 1 }) {
		state = "groups in antiphase"
	}
	if groups == 2 {
		return "the two " + state
	}
	return state
}

// parting turns each group by a small angle of its own, and follows the widest gap between twins.
func (l likeness) parting(twins []twin, groups int) Verdict {
	const nudge = 1e-8 // leaves room for a decisive growth, and for a decisive fall
	s, steps := l.fresh()
	random, means := rand.New(rand.NewPCG(1, 1)), make([]complex128, groups)
	for a := range means {
		means[a] = cmplx.Rect(1, nudge*(2*random.Float64()-1))
	}
	for i := range s.Bodies {
		s.Bodies[i].Z *= means[s.Bodies[i].Group]
	}
	gap := func() (widest float64) {
		s.Means(means)
		for _, t := range twins {
			widest = max(widest, squaredAbs(means[t.group]-t.sign*means[t.leader]))
		}
		return math.Sqrt(widest)
	}
	step, first := s.Stepper(), gap()
	verdict := judgeGrowth(steps, func() float64 {
		step()
		now := gap()
		if now > apart {
			return decisive
		}
		return math.Log(now / first)
	})
	if first > 100*nudge && gap() <= apart { // they were not quite twins, and have stayed so
		return ""
	}
	return verdict
}

// apart is a gap between means that no symmetry leaves.
const apart = 0.3
