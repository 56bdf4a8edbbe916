package engine

import (
	"mobgpu/internal/core/backend"
	"mobgpu/internal/sim/cluster"
)

// haloBlock is the number of values in one message: enough to hide the latency,
// few enough to stay in the cache.
const haloBlock = 1 << 16

// piece is a stretch of one rank's state that another needs in a halo.
type piece struct {
	peer     int
	halo     backend.Column
	from, to int64 // the index in the sender's state, and in the receiver's halo
	count    int64
}

// halos moves the oscillators that enter and leave the square ring's windows. A
// halo is never longer than its rank's own range, however wide the window.
type halos struct {
	*Engine
	rounds  [][2]piece // what to send, and what to receive meanwhile
	out, in []float64
}

func newHalos(e *Engine) *halos {
	size := min(haloBlock, e.plan.N)
	h := &halos{Engine: e, out: make([]float64, size), in: make([]float64, size)}
	// All ranks go through the distances in step, so every send finds its receive.
	me, ranks := e.place.Rank, e.place.Size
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
	return h
}

func (h *halos) pieces(sender, receiver, peer int) (list []piece) {
	source, target := share(h.plan, sender, h.place.Size), share(h.plan, receiver, h.place.Size)
	for halo := backend.Ahead; halo <= backend.BehindIm; halo++ {
		// A halo that runs past N meets the sender's range again one lap on.
		for _, start := range []int64{target.HaloFirst(halo), target.HaloFirst(halo) - h.plan.N} {
			end := min(start+target.Len(halo), source.First+source.Count)
			for j := max(start, source.First); j < end; j += haloBlock {
				list = append(list, piece{peer, halo, j - source.First, j - start, min(haloBlock, end-j)})
			}
		}
	}
	return list
}

func (h *halos) exchange() error {
	for _, round := range h.rounds {
		send, receive := round[0], round[1]
		out, in := h.out[:send.count], h.in[:receive.count]
		if len(out) > 0 {
			if err := h.backend.Read(backend.State+send.halo%2, send.from, out); err != nil {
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
