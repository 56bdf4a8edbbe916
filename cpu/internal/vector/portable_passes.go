package vector

import "mobgpu/internal/core/exact"

// addPasses adds the plain loops of the general step.
func addPasses[T exact.Float](s *Set[T]) {
	s.Turn, s.Angle, s.Land[Tilted] = turn[T], angle[T], landRational[T]
	s.Multiply, s.Unturn, s.Affine, s.AddScaled = multiply[T], unturn[T], affine[T], addScaled[T]
	for method := range Strong + 1 {
		s.Land[method] = landAtan2[T]
	}
	for source := range Quadratic + 1 {
		s.HalfAngle[source] = func(t *Tile[T]) { halfAngle(t, source) }
		s.Compose[source] = func(t *Tile[T]) { compose(t, source) }
	}
}

func (t *Tile[T]) unturned(i, degree int) (vx, vy T) {
	vx, vy = t.V[2*degree], t.V[2*degree+1]
	for node := degree - 1; node >= 0; node-- {
		vx, vy = exact.Unturn(vx, vy, t.LeadC[i], t.LeadS[i], t.V[2*node], t.V[2*node+1])
	}
	return vx, vy
}

func halfAngle[T exact.Float](t *Tile[T], source Source) {
	for i := range t.X {
		qx, qy, den := t.gain(source, i)
		t.PX[i], t.PY[i] = exact.HalfAngle(t.C[i], t.S[i], qx, qy, den)
	}
}

func compose[T exact.Float](t *Tile[T], source Source) {
	for i := range t.X {
		qx, qy, den := t.gain(source, i)
		t.PX[i], t.PY[i] = exact.Compose(t.PX[i], t.PY[i], t.C[i], t.S[i], qx, qy, den)
	}
}

func turn[T exact.Float](t *Tile[T]) {
	for i := range t.X {
		t.X[i], t.Y[i] = exact.Turn(t.C[i], t.S[i], t.PX[i], t.PY[i])
	}
}

func angle[T exact.Float](t *Tile[T]) {
	for i := range t.X {
		t.Advance[i] = exact.Times(exact.FullAngle(t.PX[i], t.PY[i]), t.V[0])
	}
}

func landAtan2[T exact.Float](t *Tile[T]) {
	angle(t)
	for i := range t.X {
		t.shift(i, t.Advance[i])
	}
}

func landRational[T exact.Float](t *Tile[T]) {
	for i := range t.X {
		px, py := exact.Tilt(t.PX[i], t.PY[i], t.Spin[i])
		t.X[i], t.Y[i] = exact.PullBack(exact.Turn(t.C[i], t.S[i], px, py))
	}
}

func multiply[T exact.Float](x, y, re, im []T) {
	for i := range x {
		x[i], y[i] = exact.Multiply(x[i], y[i], re[i], im[i])
	}
}

func unturn[T exact.Float](vx, vy, rx, ry, ax, ay []T) {
	for i := range vx {
		vx[i], vy[i] = exact.Unturn(vx[i], vy[i], rx[i], ry[i], ax[i], ay[i])
	}
}

func affine[T exact.Float](dst, x []T, weight, offset T) {
	for i := range dst {
		dst[i] = exact.FMA(x[i], weight, offset)
	}
}

func addScaled[T exact.Float](dst, x []T, weight T) {
	for i := range dst {
		dst[i] = exact.FMA(x[i], weight, dst[i])
	}
}
