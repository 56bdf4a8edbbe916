package predict_test

import (
	"testing"

	"mobgpu/internal/jobs/predict"
	"mobgpu/model"
)

func TestSynchronyOnGraphs(t *testing.T) {
	for name, c := range map[string]struct {
		epsilon, alpha float64
		weights        []float64
		want           string
	}{
		"attracted":             {0.5, 0, []float64{1, 2}, ""},
		"repelled":              {-0.5, 0, []float64{1, 2}, "unstable"},
		"a negative weight":     {0.5, 0, []float64{1, -2}, "unknown"},
		"no edges":              {-0.5, 0, []float64{0, 0}, ""},
		"a lag parts the nodes": {-0.5, 0.5, []float64{1, 2}, ""},
	} {
		m := system(t, model.Network, 3, c.epsilon, c.alpha, "sync")
		var err error
		if m.Wiring.Graph, err = model.NewGraph(3, []int32{0, 1}, []int32{1, 2}, c.weights, false); err != nil {
			t.Fatal(err)
		}
		if s, _ := simulate(t, m, 5, nil); s.Trapped != c.want || s.Prediction.R != nil || predict.Subject(m) != "" {
			t.Errorf("%s: trapped is %q, want %q, and the theory is %v", name, s.Trapped, c.want, s.Prediction)
		}
	}
}
