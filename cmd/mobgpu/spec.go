package main

import (
	"errors"
	"fmt"
	"slices"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/files/input"
	"mobgpu/internal/jobs/run"
	"mobgpu/model"
)

const (
	defaultN     = 1_000_000
	defaultSteps = 2000
)

// buildSpec turns the [modelFlags] of a model command into a run. Defaults that
// depend on other flags, such as the radius on N, follow them.
func buildSpec(command string, s *settings, in inputs) (run.Spec, error) {
	spec := run.Spec{
		Model: buildModel(command, s, in), Steps: defaultSteps, Precision: 64, Update: "atan2",
		InitFile: s.text["init-file"], OmegaFile: s.text["omega-file"],
	}
	read(s, "steps", &spec.Steps, parseCount)
	spec.Transient, spec.FrameSpan = spec.Steps/2, spec.Steps
	read(s, "transient", &spec.Transient, parseCount)
	read(s, "precision", &spec.Precision, parsePrecision)
	read(s, "update", &spec.Update, parseWord)
	if s.err != nil {
		return spec, s.err
	}
	return spec, spec.Validate()
}

func parsePrecision(text string) (int, error) {
	if text != "64" && text != "32" {
		return 0, errors.New("use 64 or 32")
	}
	return parseCount[int](text)
}

func buildModel(command string, s *settings, in inputs) model.Model {
	m := model.New(readCoupling(command, s), readN(s, in))
	read(s, "epsilon", &m.Epsilon, parseNumber)
	read(s, "alpha", &m.Alpha, parseAngle)
	read(s, "period", &m.Period, parseNumber)
	read(s, "noise", &m.Noise, parseNumber)
	read(s, "seed", &m.Seed, parseSeed)
	read(s, "p", &m.P, parseNumber)
	read(s, "n1", &m.N1, parseCount)
	read(s, "b", &m.B, parseNumber)
	read(s, "radius", &m.Radius, parseCount)
	read(s, "init", &m.Start, model.ParseStart)
	read(s, "omega-dist", &m.Frequencies.Distribution, parseWord)
	read(s, "omega0", &m.Frequencies.Omega0, parseNumber)
	read(s, "gamma", &m.Frequencies.Gamma, parseNumber)
	read(s, "sampling", &m.Frequencies.Sampling, parseWord)
	if in.phases != nil {
		s.exclude("init-file", "init")
		m.Start = model.Start{Kind: model.Given, Phases: in.phases}
	}
	if in.frequencies != nil {
		s.exclude("omega-file", "omega-dist", "omega0", "gamma", "sampling")
		m.Frequencies = model.Frequencies{Values: in.frequencies}
	}
	return m
}

func (s *settings) exclude(given string, others ...string) {
	if i := slices.IndexFunc(others, s.has); i >= 0 {
		s.fail(usage.Errorf("--%s has no effect with --%s: leave one of them out", others[i], given))
	}
}

func readCoupling(command string, s *settings) model.Coupling {
	coupling := couplingsOf[command][0]
	if command == "ring" {
		read(s, "kernel", &coupling, func(text string) (model.Coupling, error) {
			if !model.Coupling(text).IsRing() {
				return "", errors.New("use cosine or square")
			}
			return model.Coupling(text), nil
		})
	}
	for _, own := range ownFlags {
		if s.has(own.name) && !slices.Contains(own.couplings, coupling) {
			s.fail(usage.Errorf("the %s model does not use --%s, which belongs to `mobgpu %s`", coupling, own.name, own.owner))
		}
	}
	return coupling
}

// readN takes N from --n or from the input files, which must all agree.
func readN(s *settings, in inputs) int64 {
	n, source := int64(defaultN), ""
	if read(s, "n", &n, parseCount); s.has("n") {
		source = fmt.Sprintf("--n is %d", n)
	}
	for i, file := range []*input.File{in.phases, in.frequencies} {
		if file == nil {
			continue
		}
		count := fmt.Sprintf("%s holds %d values", s.text[[]string{"init-file", "omega-file"}[i]], file.Len())
		if source != "" && file.Len() != n {
			s.fail(usage.Errorf("%s, but %s: there must be one for each oscillator", count, source))
		}
		n, source = file.Len(), count
	}
	return n
}
