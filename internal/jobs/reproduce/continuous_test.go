package reproduce

import (
	"math"
	"testing"

	"mobgpu/internal/files/figure"
)

func TestMeanPeriod(t *testing.T) {
	const period = 7.3 // no multiple of the spacing
	var curve figure.Series
	for _, x := range grid(0, 40, 0.25) {
		extend(&curve, x, math.Sin(2*math.Pi*max(x, 10)/period))
	}
	curve.Y[3] = -1 // a rise before the part that counts
	if got := meanPeriod(curve, 0.2, 10); !(math.Abs(got-period) < 2e-3) {
		t.Errorf("got %v, want %v", got, period)
	}
	if got := meanPeriod(curve, 0.2, 33); !math.IsNaN(got) {
		t.Errorf("one rise gave a period of %v", got)
	}
}

func TestContinuousGroupsMeetTheirValuesOnlyWithTheRightRuns(t *testing.T) {
	g := newContinuousGroups()
	if err := new(Lab).run(t.Context(), g.trials()...); err != nil {
		t.Fatal(err)
	}
	var right, swapped findings
	g.report(&right)
	(&continuousGroups{stationary: g.breathing, breathing: g.lost, lost: g.stationary}).report(&swapped)
	if len(right.checks) == 0 {
		t.Fatal("nothing is checked")
	}
	for i, c := range right.checks {
		if c.Missed() || !swapped.checks[i].Missed() {
			t.Errorf("%s: %v is %s, and %v from another run is %s",
				c.Quantity, c.Measured, c.Verdict(), swapped.checks[i].Measured, swapped.checks[i].Verdict())
		}
	}
}
