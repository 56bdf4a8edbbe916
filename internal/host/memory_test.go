package host

import (
	"slices"
	"strings"
	"testing"

	"mobgpu/internal/backend"
	"mobgpu/internal/usage"
	"mobgpu/model"
)

func TestMemoryOverride(t *testing.T) {
	for setting, want := range map[string]int64{"64GB": 64e9, " 1.5 TiB": 3 << 39, "2g": 2 << 30, "1e3MB": 1e9, "Unlimited": Unlimited} {
		t.Setenv(MemoryVariable, setting)
		if _, err := MemoryOverride(); err != nil || FreeMemory() != want {
			t.Errorf("%q gives %d bytes (%v), want %d", setting, FreeMemory(), err, want)
		}
	}
	for _, setting := range []string{"64", "GB", "0GB", "-1GB", "64 gigs", "NaN GB", "inf GB", "1e30GB"} {
		t.Setenv(MemoryVariable, setting)
		if _, err := MemoryOverride(); !usage.Is(err) || !strings.Contains(err.Error(), MemoryVariable) || Overridden(7) != 7 {
			t.Errorf("%q gives the error %v, and turns 7 bytes into %d", setting, err, Overridden(7))
		}
	}
}

func TestSavingsAreThoseThatFit(t *testing.T) {
	const n = 1000
	for _, c := range []struct {
		arithmetic backend.Arithmetic
		travel     bool
		each       int64 // bytes free for each oscillator
		want       []string
	}{
		{backend.Arithmetic{}, false, 4, []string{"use precision 32"}},
		{backend.Arithmetic{}, false, 3, nil},
		{backend.Arithmetic{Single: true}, false, 3, nil},
		{backend.Arithmetic{Single: true, Rational: true}, false, 4, []string{"use update atan2"}},
		{backend.Arithmetic{Rational: true}, false, 8, []string{"use precision 32", "use update atan2"}},
		{backend.Arithmetic{Rational: true}, false, 4, []string{"use precision 32 and use update atan2"}},
		{backend.Arithmetic{}, true, 8, []string{"leave out velocity"}},
	} {
		plan := backend.NewPlan(model.New(model.CosineRing, n), c.arithmetic)
		plan.HasTravel = c.travel
		if got := Savings(plan, func(p *backend.Plan) bool { return p.Bytes() <= c.each*n }); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
