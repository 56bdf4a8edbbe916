package cpu

import (
	"mobgpu/cpu/internal/vector"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// findKicks prepares the source of a tile's kicks. Where it can, it leaves the
// drive to the update. Velocities and saturation need it written out.
func (w *worker[T]) findKicks(t tile) vector.Source {
	switch w.plan.Coupling {
	case model.CosineRing:
		w.locate(t)
		if w.args.V = w.step.drives; !w.step.travel && !w.plan.Saturates {
			return vector.Cosine
		}
		w.ops.Harmonic(&w.args)
	case model.SquareRing:
		w.slideWindow(t)
	default:
		return w.shareKicks(t)
	}
	if w.plan.Saturates {
		w.ops.Saturate(w.args.VX[:t.vectors], w.args.VY)
	}
	return vector.Given
}

// locate places a tile on the cosine ring.
func (w *worker[T]) locate(t tile) {
	a := &w.args
	a.SpanCos, a.SpanSin, a.Anchors, a.SpanStart = w.spanCos, w.spanSin, w.anchors, w.plan.First%backend.Span+t.first
}

// inFirstGroup returns how many of a tile's oscillators are in the first group.
func (w *worker[T]) inFirstGroup(t tile) int {
	if w.plan.Coupling != model.TwoGroup {
		return t.count
	}
	return int(min(max(w.plan.N1-w.plan.First-t.first, 0), int64(t.count)))
}

// shareKicks serves the couplings in which a whole group has one drive. The
// worker keeps it from tile to tile.
func (w *worker[T]) shareKicks(t tile) vector.Source {
	a, split, group := &w.args, w.inFirstGroup(t), 0
	if split < t.count {
		group = 1
	}
	straddles := group == 1 && split > 0
	if !straddles && !w.step.travel && !w.plan.Saturates {
		if w.shared != group {
			a.V[0], a.V[1], a.V[2] = w.ratio.Gain(w.groupDrive(group))
			w.shared = group
		}
		return vector.Shared
	}
	if w.filled != group {
		w.fillDrive(min(tileSize, padded(w.plan.Count)), group)
		w.filled = group
	}
	if straddles {
		w.fillDrive(int64(split), 0)
		w.filled = noGroup
	}
	return vector.Given
}

func (w *worker[T]) groupDrive(group int) (vx, vy T) {
	vx, vy = w.step.drives[2*group], w.step.drives[2*group+1]
	if w.plan.Saturates {
		return exact.Saturate(vx, vy)
	}
	return vx, vy
}

func (w *worker[T]) fillDrive(n int64, group int) {
	vx, vy := w.groupDrive(group)
	fill(w.args.VX[:n], vx)
	fill(w.args.VY[:n], vy)
}

// fill doubles a short start by copying, which the runtime does in vectors.
func fill[T exact.Float](dst []T, x T) {
	done := min(16, len(dst))
	for i := range done {
		dst[i] = x
	}
	for done < len(dst) {
		done += copy(dst[done:], dst[:done])
	}
}
