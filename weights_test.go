package mobgpu_test

import (
	"reflect"
	"testing"

	"mobgpu"
	"mobgpu/model"
)

func TestGivenWeightsAreSavedAndResumed(t *testing.T) {
	for _, im := range [][]float64{nil, {0, 0.1, -0.2, 0.3, 0, 0.1}} {
		m, dir := model.New(model.Lattice, 48), t.TempDir()
		m.Grid.Weights = &model.Weights{Shape: []int64{2, 3}, Re: []float64{0.1, 0.2, 0.3, -0.1, 0.4, 0.1}, Im: im}
		sim := open(t, m, mobgpu.Options{})
		must(t, sim.Save(dir))
		resumed, err := mobgpu.Resume(t.Context(), dir, mobgpu.Options{})
		must(t, err)
		if got := resumed.Model().Grid.Weights; !reflect.DeepEqual(got, m.Grid.Weights) {
			t.Errorf("resumed with %+v", got)
		}
		must(t, resumed.Close())
	}
}
