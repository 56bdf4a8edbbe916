package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/sim/engine"
	"mobgpu/model"
)

// The sections of a command's help, which the library sorts by name.
const (
	aboutModel       = "1. Model"
	aboutFrequencies = "2. Natural frequencies"
	aboutRun         = "3. Run"
	aboutHardware    = "4. Hardware (never changes the result)"
	aboutOutput      = "5. Output"
)

// option is a flag with a value, which [settings] reads.
func option(category, name, help, byDefault string) *cli.StringFlag {
	return &cli.StringFlag{Category: category, Name: name, Usage: help, DefaultText: byDefault}
}

func toggle(category, name, help string) *cli.BoolFlag {
	return &cli.BoolFlag{Category: category, Name: name, Usage: help, DisableDefaultText: true}
}

// couplingsOf lists the couplings that each model command can run, its default first.
var couplingsOf = map[string][]model.Coupling{
	"global":   {model.Global},
	"twogroup": {model.TwoGroup},
	"ring":     {model.CosineRing, model.SquareRing},
}

// ownFlags are the flags that only some couplings use, with where they belong.
var ownFlags = []struct {
	name, help, byDefault string
	couplings             []model.Coupling
	owner                 string
}{
	{"kernel", "the ring's coupling: `cosine|square`", "cosine", couplingsOf["ring"], "ring"},
	{"b", "depth `B` of the cosine kernel 1 + B·cos(x − x′)", "0.995", []model.Coupling{model.CosineRing}, "ring --kernel cosine"},
	{"radius", "the square kernel's `L` neighbours on each side", "0.13·N", []model.Coupling{model.SquareRing}, "ring --kernel square"},
	{"p", "weight `P` of an oscillator's own group", "0.6", couplingsOf["twogroup"], "twogroup"},
	{"n1", "the first `N1` oscillators are group 1", "N/2", couplingsOf["twogroup"], "twogroup"},
}

// modelFlags returns the flags that [buildSpec] reads for a model command.
func modelFlags(command string) []cli.Flag {
	couplings := couplingsOf[command]
	defaults := func(of func(model.Model) any) string {
		var texts []string
		for _, coupling := range couplings {
			texts = append(texts, fmt.Sprint(of(model.New(coupling, defaultN))))
		}
		return strings.Join(slices.Compact(texts), "; square: ")
	}
	alpha := map[string]string{"global": "pi/4", "twogroup": "pi/2-0.025", "ring": "pi/2-0.18; square: 2.71"}[command]
	flags := []cli.Flag{
		option(aboutModel, "n", "number `N` of oscillators; 1e6 and 1_000_000 work too", "1000000, or the length of an input file"),
		option(aboutModel, "epsilon", "coupling strength `ε`, from -1000 to 1000", defaults(func(m model.Model) any { return m.Epsilon })),
		option(aboutModel, "alpha", "phase lag `α` in radians; pi/2-0.18 works too", alpha),
		option(aboutModel, "period", "time `T` between kicks", "1"),
		option(aboutModel, "noise", "intensity `D` of Gaussian phase noise", "0"),
		option(aboutModel, "seed", "`SEED` of the start state, the frequencies and the noise", "1"),
		option(aboutModel, "init", "start `STATE`: uniform, sync, splay, twisted:K, cauchy:R, chimera[:R] (twogroup) or bump[:W]",
			defaults(func(m model.Model) any { return m.Start })),
		option(aboutModel, "init-file", "`FILE` of start phases in radians: .npy, JSON or text", ""),
		option(aboutModel, "init-column", "`COLUMN` of that file: a name, a number from 1, or last", ""),

		option(aboutFrequencies, "omega-dist", "distribution: `lorentzian|gaussian|uniform`", "lorentzian"),
		option(aboutFrequencies, "omega0", "its centre `ω₀`", "0"),
		option(aboutFrequencies, "gamma", "its half width, or for gaussian its deviation, `γ`", defaults(func(m model.Model) any { return m.Frequencies.Gamma })),
		option(aboutFrequencies, "sampling", "how to draw from it: `quantile|random`", defaults(func(m model.Model) any { return m.Frequencies.Sampling })),
		option(aboutFrequencies, "omega-file", "`FILE` of frequencies, in place of a distribution", ""),
		option(aboutFrequencies, "omega-column", "`COLUMN` of that file: a name, a number from 1, or last", ""),

		option(aboutRun, "steps", "number of `STEPS`", "2000"),
		option(aboutRun, "transient", "`STEPS` left out of time averages", "half of --steps"),
		option(aboutRun, "update", "form of the map: `atan2|rational`", "atan2"),
		option(aboutRun, "precision", "bits in a number: `64|32`", "64"),
	}
	for _, own := range ownFlags {
		flag := option(aboutModel, own.name, own.help, own.byDefault)
		// Another model's flag is still known, so that its error can say where it belongs.
		flag.Hidden = !slices.ContainsFunc(couplings, func(c model.Coupling) bool { return slices.Contains(own.couplings, c) })
		flags = append(flags, flag)
	}
	return flags
}

// hardwareFlags returns the flags that [buildHardware] reads.
func hardwareFlags() []cli.Flag {
	return []cli.Flag{
		option(aboutHardware, "backend", fmt.Sprintf("`auto|cpu|cuda`: auto takes a working GPU from N = %d on; cuda never falls back", engine.SmallestForGPU), "auto"),
		option(aboutHardware, "device", "`NUMBER` of the GPU, as mobgpu devices lists them", "0, or one for each MPI rank"),
		option(aboutHardware, "threads", "`NUMBER` of CPU threads", "all cores"),
		option(aboutHardware, "isa", "CPU instructions: `auto|avx512|avx2|portable`", "auto"),
	}
}

func jsonFlag() cli.Flag  { return toggle(aboutOutput, "json", "print the result as one JSON object") }
func quietFlag() cli.Flag { return toggle(aboutOutput, "quiet", "show no progress") }

func outFlags(what string) []cli.Flag {
	return []cli.Flag{
		option(aboutOutput, "out", "write "+what+" into the folder `DIR`", ""),
		toggle(aboutOutput, "force", "replace the results in a folder that is not empty"),
	}
}

// folderFlags returns the flags that a new run and a resumed one share.
func folderFlags(scheduleDefault string) []cli.Flag {
	return []cli.Flag{
		option(aboutOutput, "checkpoint-every", "`TIME|STEPS` between checkpoints, such as 30s or 10000", scheduleDefault),
		toggle(aboutOutput, "no-plots", "draw no figures"),
		jsonFlag(), quietFlag(),
	}
}

// buildHardware reads the [hardwareFlags].
func buildHardware(s *settings) (engine.Hardware, error) {
	var h engine.Hardware
	read(s, "backend", &h.Backend, parseWord)
	read(s, "isa", &h.ISA, parseWord)
	read(s, "threads", &h.Threads, parseCount)
	if s.has("device") {
		h.Device = new(int)
		read(s, "device", h.Device, parseCount)
	}
	if s.err != nil {
		return h, s.err
	}
	return h, h.Validate()
}
