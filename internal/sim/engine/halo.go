package engine

import (
	"slices"

	"mobgpu/internal/core/backend"
	"mobgpu/internal/sim/cluster"
)

// haloBlock is the number of values in one message: enough to hide the latency,
// few enough to stay in the cache.
const haloBlock = 1 << 16

// piece is a stretch of one rank's points that another needs in a halo.
type piece struct {
	peer     int
	halo     backend.Column
	from, to int64 // the index in the sender's column, and in the receiver's halo
	count    int64
}

// windowNeighbours moves the oscillators that enter and leave a range's windows, and
// sums its first one. A halo is never longer than its rank's own range, however wide
// the window.
type windowNeighbours struct {
	*Engine
	window  *backend.Window
	rounds  [][2]piece // what to send, and what to receive meanwhile
	out, in []float64

	ends   [][2]int64 // each rank's windowEnds, clamped to this range
	wraps  []bool
	cuts   []int64        // the distinct ends inside this range, from 0 up
	below  []backend.Pair // the sum below each cut
	shares []backend.Pair // of each rank's first window
}

func newWindowNeighbours(e *Engine, window *backend.Window) *windowNeighbours {
	size := min(haloBlock, e.plan.N)
	h := &windowNeighbours{Engine: e, window: window, out: make([]float64, size), in: make([]float64, size)}
	h.planRounds()
	h.planCuts()
	return h
}

func (h *windowNeighbours) planRounds() {
	// All ranks go through the distances in step, so every send finds its receive.
	me, ranks := h.place.Rank, h.place.Size
	for distance := range ranks {
		to, from := (me+distance)%ranks, (me-distance+ranks)%ranks
		lists := [2][]piece{h.pieces(me, to, to), h.pieces(from, me, from)}
		for k := range max(len(lists[0]), len(lists[1])) {
			round := [2]piece{{peer: cluster.Nobody}, {peer: cluster.Nobody}}
			for side, list := range lists {
				if k < len(list) {
					round[side] = list[k]
				}
			}
			h.rounds = append(h.rounds, round)
		}
	}
}

func (h *windowNeighbours) pieces(sender, receiver, peer int) (list []piece) {
	source, target := share(h.plan, sender, h.place.Size), share(h.plan, receiver, h.place.Size)
	for halo := backend.Ahead; halo <= backend.BehindIm; halo++ {
		// A halo that runs past N meets the sender's range again one lap on.
		for _, start := range []int64{h.window.HaloFirst(&target, halo), h.window.HaloFirst(&target, halo) - h.plan.N} {
			end := min(start+target.Len(halo), source.First+source.Count)
			for j := max(start, source.First); j < end; j += haloBlock {
				list = append(list, piece{peer, halo, j - source.First, j - start, min(haloBlock, end-j)})
			}
		}
	}
	return list
}

func (h *windowNeighbours) exchange() error {
	for _, round := range h.rounds {
		send, receive := round[0], round[1]
		out, in := h.out[:send.count], h.in[:receive.count]
		if len(out) > 0 {
			if err := h.backend.Read(h.plan.Source()+send.halo%2, send.from, out); err != nil {
				return err
			}
		}
		if err := h.comm.Exchange(send.peer, out, receive.peer, in); err != nil {
			return err
		}
		if len(in) > 0 {
			if err := h.backend.Write(receive.halo, receive.to, in); err != nil {
				return err
			}
		}
	}
	return nil
}

func (h *windowNeighbours) planCuts() {
	h.cuts = []int64{0}
	for rank := range h.place.Size {
		first, end := windowEnds(h.plan.N, h.window, share(h.plan, rank, h.place.Size).First)
		ends := [2]int64{first, end}
		for i := range ends {
			if ends[i] = min(max(ends[i]-h.plan.First, 0), h.plan.Count); ends[i] < h.plan.Count {
				h.cuts = append(h.cuts, ends[i])
			}
		}
		h.ends, h.wraps = append(h.ends, ends), append(h.wraps, end <= first)
	}
	slices.Sort(h.cuts)
	h.cuts = slices.Compact(h.cuts)
	h.below, h.shares = make([]backend.Pair, len(h.cuts)+1), make([]backend.Pair, h.place.Size)
}

// offer finds what this range adds to each rank's first window.
func (h *windowNeighbours) offer(own backend.Sums) ([]backend.Pair, error) {
	inside := len(h.cuts)
	if inside > 1 {
		if err := h.backend.SumBins(h.plan.Source(), h.cuts, h.below[1:inside]); err != nil {
			return nil, err
		}
	}
	for k := 1; k < inside; k++ {
		h.below[k] = h.below[k].Plus(h.below[k-1])
	}
	h.below[inside] = own[0]
	for rank, ends := range h.ends {
		first, _ := slices.BinarySearch(h.cuts, ends[0])
		end, _ := slices.BinarySearch(h.cuts, ends[1])
		if h.shares[rank] = h.below[end].Minus(h.below[first]); h.wraps[rank] {
			h.shares[rank] = h.shares[rank].Plus(own[0])
		}
	}
	return h.shares, nil
}

func (h *windowNeighbours) accept(windows []backend.Pair) { h.batch.Window = windows[h.place.Rank] }
