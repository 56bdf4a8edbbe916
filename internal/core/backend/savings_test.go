package backend

import (
	"slices"
	"testing"

	"mobgpu/model"
)

func TestSavingsAreThoseThatFit(t *testing.T) {
	const n = 1000
	for _, c := range []struct {
		arithmetic Arithmetic
		travel     bool
		each       int64 // bytes free for each oscillator
		want       []string
	}{
		{Arithmetic{}, false, 4, []string{"use precision 32"}},
		{Arithmetic{}, false, 3, nil},
		{Arithmetic{Single: true}, false, 3, nil},
		{Arithmetic{Single: true, Rational: true}, false, 4, []string{"use update atan2"}},
		{Arithmetic{Rational: true}, false, 8, []string{"use precision 32", "use update atan2"}},
		{Arithmetic{Rational: true}, false, 4, []string{"use precision 32 and use update atan2"}},
		{Arithmetic{}, true, 8, []string{"leave out velocity"}},
	} {
		plan := NewPlan(model.New(model.CosineRing, n), c.arithmetic)
		plan.HasTravel = c.travel
		if got := plan.Savings(func(p *Plan) bool { return p.Bytes() <= c.each*n }); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
