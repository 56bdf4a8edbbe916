package gpu

import "errors"

var errNoLattice = errors.New("lattices do not run on a GPU: use --backend cpu")

func (*runner) Convolve(bool) error              { return errNoLattice }
func (*runner) ReadField(int64, []float64) error { return errNoLattice }
