package cpu

import (
	"mobgpu/internal/backend"
	"mobgpu/internal/exact"
	"mobgpu/model"
)

// findKicks leaves the tile's q in qx, qy and den.
func (w *worker[T]) findKicks(t tile) {
	switch w.plan.Coupling {
	case model.CosineRing:
		w.harmonic(t)
	case model.SquareRing:
		w.slideWindow(t)
	default:
		w.shareKicks(t)
		return
	}
	vx := w.qx[:t.vectors]
	if w.plan.Saturates {
		w.ops.Saturate(vx, w.qy)
	}
	w.ops.Gain(vx, w.qy, w.den, w.ratio)
}

// harmonic leaves the drive in qx and qy, and the positions in cos and sin.
func (w *worker[T]) harmonic(t tile) {
	anchor, offset := w.anchors[t.number], (w.plan.First+t.first)%backend.Span
	w.ops.Harmonic(w.qx[:t.vectors], w.qy, w.cos, w.sin, w.spanCos[offset:], w.spanSin[offset:], anchor[0], anchor[1], &w.step.drives)
}

// inFirstGroup returns how many of a tile's oscillators are in the first group.
func (w *worker[T]) inFirstGroup(t tile) int {
	if w.plan.Coupling != model.TwoGroup {
		return t.count
	}
	return int(min(max(w.plan.N1-w.plan.First-t.first, 0), int64(t.count)))
}

// shareKicks serves the couplings in which a whole group has one q. The scratch
// keeps it from tile to tile.
func (w *worker[T]) shareKicks(t tile) {
	split, group := w.inFirstGroup(t), 0
	if split < t.count {
		group = 1
	}
	if w.filled != group {
		n := min(tileSize, padded(w.plan.Count))
		qx, qy, den := w.groupKick(group)
		w.ops.Fill(w.qx[:n], qx)
		w.ops.Fill(w.qy[:n], qy)
		w.ops.Fill(w.den[:n], den)
		w.filled = group
	}
	if group == 1 && split > 0 {
		qx, qy, den := w.groupKick(0)
		for i := range split {
			w.qx[i], w.qy[i], w.den[i] = qx, qy, den
		}
		w.filled = noGroup
	}
}

func (w *worker[T]) groupKick(group int) (qx, qy, den T) {
	vx, vy := w.step.drives[2*group], w.step.drives[2*group+1]
	if w.plan.Saturates {
		vx, vy = exact.Saturate(vx, vy)
	}
	return w.ratio.Gain(vx, vy)
}
