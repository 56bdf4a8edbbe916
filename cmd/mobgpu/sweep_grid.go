package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
	"mobgpu/internal/jobs/sweep"
	"mobgpu/internal/sim/setup"
)

func readSweepGrid(c *cli.Context, s *settings) sweep.Grid {
	grid, flags := sweep.Grid{Seeds: 1}, setup.Flags(c.Command.Name)
	for _, text := range c.StringSlice("vary") {
		axis, err := parseSweepAxis(c.Command.Name, s.text, text)
		if err != nil {
			s.fail(usage.Errorf("--vary %q: %w", text, err))
		}
		for _, name := range spellings(flags, axis.Name) {
			if s.has(name) {
				s.fail(usage.Errorf("--%s has no effect with --vary %s: leave one of them out", name, text))
			} else if name != axis.Name && slices.ContainsFunc(grid.Axes, func(a sweep.Axis) bool { return a.Name == name }) {
				s.fail(usage.Errorf("%s and %s are two ways to give one parameter: vary only one of them", name, axis.Name))
			}
		}
		if axis.Name == "n" && s.has("sizes") {
			s.fail(usage.Errorf("--sizes fixes N, so it cannot go with --vary %s: leave it out, and the groups share each N equally", text))
		}
		if axis.Name == "n" && s.has("shape") {
			s.fail(usage.Errorf("--shape fixes N, so it cannot go with --vary %s: leave it out, and each N takes its squarest shape", text))
		}
		grid.Axes = append(grid.Axes, axis)
	}
	for _, f := range flags {
		if f.Replaces != "" && s.has(f.Name) {
			held := sweep.Held{Name: f.Name}
			read(s, f.Name, &held.Value, f.Numeric.Parse)
			grid.Held = append(grid.Held, held)
		}
	}
	read(s, "seeds", &grid.Seeds, param.ParseCount)
	read(s, "continue", &grid.Continue, param.ParseWord)
	read(s, sweepJitter, &grid.Jitter, param.ParseAngle)
	return grid
}

// spellings returns a flag's name, and those of the flags that give the same parameter.
func spellings(flags []setup.Flag, name string) []string {
	names := []string{name}
	for _, f := range flags {
		if f.Replaces == name {
			names = append(names, f.Name)
		} else if f.Name == name && f.Replaces != "" {
			names = append(names, f.Replaces)
		}
	}
	return names
}

// parseSweepAxis reads NAME=FROM:TO:COUNT[:log] or NAME=A,B,C[:log].
func parseSweepAxis(family string, given setup.Settings, text string) (sweep.Axis, error) {
	name, span, _ := strings.Cut(text, "=")
	span, log := strings.CutSuffix(span, ":log")
	parts, axis := strings.Split(span, ":"), sweep.Axis{Name: name, Log: log}
	numeric := setup.NumericOf(family, given, name)
	var variable []string
	for _, f := range setup.Flags(family) {
		if f.Name == name && numeric == nil {
			numeric = f.Numeric
		}
		if f.Numeric != nil && !f.Foreign {
			variable = append(variable, f.Name)
		}
	}
	switch {
	case name == "seed":
		return axis, errors.New("use --seeds K, which counts from --seed")
	case span == "" || len(parts) != 1 && len(parts) != 3:
		return axis, errors.New("expected NAME=FROM:TO:COUNT, as in epsilon=-6:3:46, with :log as in n=1e2:1e6:5:log, or a list as in order=1,2,4")
	case numeric == nil:
		return axis, fmt.Errorf("%q cannot be varied: use one of %s", name, strings.Join(slices.Sorted(slices.Values(variable)), ", "))
	}
	axis.Whole = numeric.Whole()
	if len(parts) == 1 {
		values, err := param.ParseList(numeric.Parse)(span)
		if err == nil {
			err = axis.List(values)
		}
		return axis, err
	}
	var ends [2]float64
	for i, end := range []string{"FROM", "TO"} {
		var err error
		if ends[i], err = numeric.Parse(parts[i]); err != nil {
			return axis, fmt.Errorf("%s is %q: %w", end, parts[i], err)
		}
	}
	count, err := param.ParseCount[int](parts[2])
	if err != nil {
		return axis, fmt.Errorf("COUNT, the number of values, is %q: %w", parts[2], err)
	}
	err = axis.Span(ends[0], ends[1], count)
	return axis, err
}
