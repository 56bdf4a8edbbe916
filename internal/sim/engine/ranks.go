package engine

import (
	"fmt"
	"slices"
	"unsafe"

	"mobgpu/internal/core/backend"
	"mobgpu/internal/sim/cluster"
	"mobgpu/model"
)

// share returns the plan for one of several ranks. It may own nothing.
func share(p backend.Plan, rank, size int) backend.Plan {
	grains := (p.N + backend.Grain - 1) / backend.Grain
	edge := func(rank int) int64 { return min((grains*int64(rank)+int64(size)-1)/int64(size)*backend.Grain, p.N) }
	p.First = edge(rank)
	p.Count = edge(rank+1) - p.First
	return p
}

// sumOverRanks adds pairs word by word, which exact.Wide allows.
func sumOverRanks(comm cluster.Comm, pairs []backend.Pair) error {
	err := comm.Sum(unsafe.Slice(&pairs[0][0].Hi, 4*len(pairs)))
	for i := range pairs {
		pairs[i] = pairs[i].Plus(backend.Pair{})
	}
	return err
}

// shareFallbacks has a leader on a GPU, which alone prints, speak for the ranks that fell back to the CPU.
func (e *Engine) shareFallbacks() error {
	fellBack := make([]int64, e.place.Size)
	if e.choice.Reason != "" {
		fellBack[e.place.Rank] = 1
	}
	err := e.comm.Sum(fellBack)
	if first := slices.Index(fellBack, 1); first > 0 && e.place.Leads() {
		count := len(slices.DeleteFunc(fellBack, func(x int64) bool { return x == 0 }))
		e.choice.Reason = fmt.Sprintf("%d of %d ranks, rank %d first, took no GPU: --backend cuda says why", count, e.place.Size, first)
	}
	return err
}

// ranks steps an engine together with the others of its job.
type ranks struct {
	*Engine
	// message is a step's one reduction: the sums and, on the square ring, each
	// rank's first window.
	message []backend.Pair

	windows [][2]int64 // each rank's windowEnds, clamped to this range
	wraps   []bool
	cuts    []int64        // the distinct ends inside this range, from 0 up
	below   []backend.Pair // the sum below each cut
	halos   *halos
}

func newRanks(e *Engine) *ranks {
	r := &ranks{Engine: e, message: make([]backend.Pair, len(backend.Sums{})), cuts: []int64{0}}
	if e.plan.Coupling != model.SquareRing {
		return r
	}
	r.halos = newHalos(e)
	for rank := range e.place.Size {
		first, end := windowEnds(&e.plan, share(e.plan, rank, e.place.Size).First)
		ends := [2]int64{first, end}
		for i := range ends {
			if ends[i] = min(max(ends[i]-e.plan.First, 0), e.plan.Count); ends[i] < e.plan.Count {
				r.cuts = append(r.cuts, ends[i])
			}
		}
		r.windows, r.wraps = append(r.windows, ends), append(r.wraps, end <= first)
		r.message = append(r.message, backend.Pair{})
	}
	slices.Sort(r.cuts)
	r.cuts = slices.Compact(r.cuts)
	r.below = make([]backend.Pair, len(r.cuts)+1)
	return r
}

func (r *ranks) advance(history []backend.Sums) error {
	for i := range history {
		err := r.exchangeHalos()
		if err == nil {
			err = r.backend.Advance(r.batch, history[i:i+1])
		}
		if err == nil {
			err = r.join(history[i])
		}
		if err != nil {
			return fmt.Errorf("after step %d: %w", r.batch.Step, err)
		}
		r.batch.Step++
		history[i] = r.batch.Totals
	}
	return nil
}

func (r *ranks) exchangeHalos() error {
	if r.halos == nil {
		return nil
	}
	return r.halos.exchange()
}

// join turns this rank's sums into the totals and its first window.
func (r *ranks) join(own backend.Sums) error {
	windows := r.message[copy(r.message, own[:]):]
	if err := r.shareOfWindows(own[0], windows); err != nil {
		return err
	}
	if err := sumOverRanks(r.comm, r.message); err != nil {
		return err
	}
	copy(r.batch.Totals[:], r.message)
	if len(windows) > 0 {
		r.batch.Window = windows[r.place.Rank]
	}
	return nil
}

// shareOfWindows finds what this range adds to each rank's first window.
func (r *ranks) shareOfWindows(own backend.Pair, windows []backend.Pair) error {
	if len(windows) == 0 {
		return nil
	}
	inside := len(r.cuts)
	if inside > 1 {
		if err := r.backend.SumBins(r.cuts, r.below[1:inside]); err != nil {
			return err
		}
	}
	for k := 1; k < inside; k++ {
		r.below[k] = r.below[k].Plus(r.below[k-1])
	}
	r.below[inside] = own
	for rank, ends := range r.windows {
		first, _ := slices.BinarySearch(r.cuts, ends[0])
		end, _ := slices.BinarySearch(r.cuts, ends[1])
		if windows[rank] = r.below[end].Minus(r.below[first]); r.wraps[rank] {
			windows[rank] = windows[rank].Plus(own)
		}
	}
	return nil
}
