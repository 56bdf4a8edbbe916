package mobgpu_test

import (
	"crypto/sha256"
	"encoding/binary"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"mobgpu"
	"mobgpu/cpu"
	"mobgpu/model"
)

var update = flag.Bool("update", false, "rewrite testdata/bits.txt, which changes what users' commands give")

// goldenModels between them use every start state, distribution and sampling.
func goldenModels() map[string]model.Model {
	models := map[string]model.Model{}
	starts := []string{"uniform", "cauchy:0.4", "twisted:-3", "sync", "chimera:0.3", "twisted:1,-2", "bump", "cauchy:0.2"}
	distributions := []model.Distribution{model.Gaussian, model.Lorentzian, model.Flat, model.Gaussian, model.Lorentzian}
	for i, coupling := range model.Couplings() {
		n := int64(1031)
		if coupling == model.Lattice {
			n = 23 * 45
		}
		models[string(coupling)] = model.New(coupling, n)

		m := model.New(coupling, n)
		m.Start, _ = model.ParseStart(starts[i])
		if i %= len(distributions); coupling == model.Lattice {
			m.Grid.Boundary = model.Open
		}
		m.Frequencies.Distribution, m.Frequencies.Gamma, m.Frequencies.Omega0 = distributions[i], 0.3, 0.1
		m.Epsilon, m.Period, m.Noise = []float64{-3.3, 1.7, -60, -2.9, 2.2}[i], 0.7, 0.013
		m.Groups = &model.GroupSet{Sizes: []int64{1000, 1, 30}, Gamma: []float64{0.1, 0, 0.5}}
		m.Groups.Matrix, m.Groups.Lags = [][]float64{{1, -1, 0}, {0.3, 0, 2}, {0.5, 0.1, -1}}, [][]float64{{0, 1, 2}, {3, 0, -1}, {0.5, 0, 0}}
		m.Wiring.Random = model.RandomGraph{Kind: model.BarabasiAlbert, Degree: 3}
		models[string(coupling)+"+noise"] = m

		m.Order, m.Harmonic, m.Epsilon = []int{4, 2, 4, 4, 2}[i], 1+i%3, m.Epsilon/4
		m.Forcing, m.ForcingFrequency, m.CommonNoise = 0.1, 0.3, 0.05
		m.Grid.Kernel = model.NeighboursKernel
		m.Wiring = model.Wiring{Random: model.RandomGraph{Kind: model.WattsStrogatz, Degree: 6, Rewiring: 0.2}, Normalize: model.ByDegree}
		models[string(coupling)+"+forces"] = m
	}
	return models
}

func (o outcome) digest() string {
	sum := sha256.New()
	for _, data := range []any{o.history, o.phases, o.field} {
		_ = binary.Write(sum, binary.LittleEndian, data)
	}
	return fmt.Sprintf("%.16x", sum.Sum(nil))
}

// TestBitsAreTheRecordedOnes holds every instruction set, architecture and
// release to one list of digests, taken after hundreds of chaotic steps.
func TestBitsAreTheRecordedOnes(t *testing.T) {
	const path = "testdata/bits.txt"
	models := goldenModels()
	for _, isa := range cpu.InstructionSets() {
		var got strings.Builder
		for _, name := range slices.Sorted(maps.Keys(models)) {
			for _, o := range arithmetics {
				m := models[name]
				if o.ISA = isa; o.Update == mobgpu.Rational {
					m.Harmonic = 0
				}
				fmt.Fprintln(&got, simulate(t, m, o, 300/int64(max(m.Order, 1))).digest(), name, o.Update, o.Precision)
			}
		}
		if *update {
			must(t, os.WriteFile(path, []byte(got.String()), 0o644))
		}
		want, err := os.ReadFile(path)
		must(t, err)
		for line := range strings.Lines(got.String()) {
			if !strings.Contains(string(want), strings.TrimSpace(line)) {
				t.Errorf("%s gives other bits than %s has: %s", isa, path, line)
			}
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		for _, coupling := range model.Couplings() {
			m := model.New(coupling, 15_013) // enough for seven threads
			m.Epsilon, m.Frequencies.Gamma = -2.9, 0.1
			o.Threads = 1
			want := simulate(t, m, o, 300)
			for _, o.Threads = range []int{2, 7} {
				if !simulate(t, m, o, 300).equal(want) {
					t.Errorf("%s differs on %d threads", coupling, o.Threads)
				}
			}
		}
	})
}
