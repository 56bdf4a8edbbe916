package main

import (
	"cmp"
	"math"
	"slices"
)

// A kernel may be cut into stages. An iteration of its loop then runs the first
// stage on the newest vectors, the second on those before them, and so on, with
// their instructions mixed. So one stage multiplies while another waits to divide.

// cut starts a new stage, on a target that gains by it.
func (k *kernel) cut() {
	if k.staged {
		k.lastStage++
	}
}

// handover moves a value to the next stage, at the end of an iteration.
type handover struct {
	from, to *value
}

// schedule mixes the stages evenly, and finds what they hand over and when values die.
func (k *kernel) schedule() {
	heirs := map[*value]*value{}
	sizes := make([]int, k.lastStage+1)
	for n := range k.steps {
		s := &k.steps[n]
		s.rank = sizes[s.stage]
		sizes[s.stage]++
		for _, result := range s.results {
			result.stage = s.stage
		}
		s.args = slices.Clone(s.args)
		for i, v := range s.args {
			for v.fetch == nil && !slices.Contains(k.carried, v) && v.stage < s.stage {
				if heirs[v] == nil {
					heirs[v] = &value{shared: v.shared, stage: v.stage + 1}
					k.handovers = append(k.handovers, handover{v, heirs[v]})
				}
				v = heirs[v]
			}
			s.args[i] = v
		}
	}
	slices.SortStableFunc(k.steps, func(a, b step) int {
		return cmp.Compare((2*a.rank+1)*sizes[b.stage], (2*b.rank+1)*sizes[a.stage])
	})

	for n, s := range k.steps {
		for _, arg := range s.args {
			arg.lastUse = n
		}
	}
	for _, v := range k.carried {
		v.lastUse = math.MaxInt
	}
	for _, h := range k.handovers {
		h.from.lastUse = math.MaxInt
	}
}

// handOver writes all the handovers as if they happened at once.
func (a *allocator) handOver() {
	type move struct{ from, to vector }
	var pending []move
	for _, h := range a.handovers {
		for i, to := range h.to.registers {
			if from := h.from.registers[i]; from != to {
				pending = append(pending, move{from, to})
			}
		}
	}
	write := func(from, to vector) {
		if a.writing() {
			a.compute(opCopy, to, from)
		}
	}
	for len(pending) > 0 {
		ready := slices.IndexFunc(pending, func(m move) bool {
			return !slices.ContainsFunc(pending, func(other move) bool { return other.from == m.to })
		})
		if ready < 0 { // only cycles are left
			spare := a.take()
			write(pending[0].from, spare)
			pending[0].from = spare
			continue
		}
		write(pending[ready].from, pending[ready].to)
		a.used |= 1 << pending[ready].to
		pending = slices.Delete(pending, ready, ready+1)
	}
}
