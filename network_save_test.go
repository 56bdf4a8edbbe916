package mobgpu_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"mobgpu"
	"mobgpu/internal/files/checkpoint"
	"mobgpu/model"
)

func TestSaveWritesEachGraphOnce(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, checkpoint.GraphName)
	first := edgeList{[]int32{0, 1, 3}, []int32{1, 2, 0}, []float64{1, -2, 0.3}}.model(t, 5, true)
	second := edgeList{[]int32{0, 1}, []int32{4, 2}, nil}.model(t, 5, false)
	sim, err := mobgpu.New(t.Context(), first, mobgpu.Options{})
	must(t, err)
	defer func() { sim.Close() }()
	// goOn saves under a model, and swaps the simulation for one that resumes, which must step alike.
	goOn := func(m model.Model) (graph os.FileInfo) {
		t.Helper()
		must(t, errors.Join(sim.Set(t.Context(), m), sim.Save(dir)))
		graph, _ = os.Stat(path)
		must(t, errors.Join(sim.Run(t.Context(), 1, nil), sim.Save(dir)))
		if again, _ := os.Stat(path); graph != nil && !os.SameFile(graph, again) {
			t.Error("the graph was written again")
		}
		resumed, err := mobgpu.Resume(t.Context(), dir, mobgpu.Options{})
		must(t, err)
		if must(t, errors.Join(sim.Run(t.Context(), 3, nil), resumed.Run(t.Context(), 3, nil))); sim.Order() != resumed.Order() {
			t.Errorf("resumed to %v, want %v", resumed.Order(), sim.Order())
		}
		must(t, sim.Close())
		sim = resumed
		return graph
	}
	written, weaker := goOn(first), sim.Model()
	if weaker.Epsilon = 0.2; !os.SameFile(written, goOn(weaker)) {
		t.Error("the graph was written again after Resume and Set")
	}
	must(t, os.WriteFile(path, []byte("damage"), 0o666))
	goOn(weaker)

	// A checkpoint that fails, after another graph was written, leaves the older one whole.
	blocker := filepath.Join(dir, checkpoint.SpareName)
	must(t, errors.Join(sim.Set(t.Context(), second), os.MkdirAll(filepath.Join(blocker, "full"), 0o777), os.Rename(path, path+".aside")))
	if sim.Save(dir) == nil {
		t.Fatal("the checkpoint was not blocked")
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the graph took its place before its checkpoint did")
	}
	must(t, errors.Join(os.RemoveAll(blocker), os.Rename(path+".aside", path)))
	older, err := os.ReadFile(path)
	must(t, err)
	goOn(second)

	// So does a crash between the checkpoint and the graph's renaming.
	spare := filepath.Join(dir, checkpoint.SpareGraphName(second.Wiring.Graph.SHA256()))
	must(t, errors.Join(os.Rename(path, spare), os.WriteFile(path, older, 0o666), sim.Close()))
	sim, err = mobgpu.Resume(t.Context(), dir, mobgpu.Options{})
	must(t, err)
	goOn(sim.Model())

	goOn(model.New(model.Network, 5))
	if left, _ := os.ReadDir(dir); len(left) != 1 {
		t.Errorf("a random graph leaves %v", left)
	}
	must(t, errors.Join(os.WriteFile(path, older, 0o666), sim.Set(t.Context(), second)))
	if err := sim.Save(dir); !errors.Is(err, mobgpu.ErrInvalid) {
		t.Errorf("saving over the user's own graph.npz gives %v", err)
	}
}
