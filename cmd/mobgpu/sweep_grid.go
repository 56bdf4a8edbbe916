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
	grid := sweep.Grid{Seeds: 1}
	for _, text := range c.StringSlice("vary") {
		axis, err := parseSweepAxis(c.Command.Name, text)
		if err != nil {
			s.fail(usage.Errorf("--vary %q: %w", text, err))
		} else if s.has(axis.Name) {
			s.fail(usage.Errorf("--%s has no effect with --vary %s: leave one of them out", axis.Name, text))
		}
		grid.Axes = append(grid.Axes, axis)
	}
	read(s, "seeds", &grid.Seeds, param.ParseCount)
	read(s, "continue", &grid.Continue, param.ParseWord)
	read(s, sweepJitter, &grid.Jitter, param.ParseAngle)
	return grid
}

// parseSweepAxis reads NAME=FROM:TO:COUNT[:log].
func parseSweepAxis(family, text string) (sweep.Axis, error) {
	name, span, _ := strings.Cut(text, "=")
	span, log := strings.CutSuffix(span, ":log")
	parts, axis := strings.Split(span, ":"), sweep.Axis{Name: name, Log: log}
	var numeric param.Numeric
	var variable []string
	for _, f := range setup.Flags(family) {
		if f.Name == name {
			numeric = f.Numeric
		}
		if f.Numeric != nil && !f.Foreign {
			variable = append(variable, f.Name)
		}
	}
	switch {
	case name == "seed":
		return axis, errors.New("use --seeds K, which counts from --seed")
	case len(parts) != 3:
		return axis, errors.New("expected NAME=FROM:TO:COUNT, as in epsilon=-6:3:46, or with :log as in n=1e2:1e6:5:log")
	case numeric == nil:
		return axis, fmt.Errorf("%q cannot be varied: use one of %s", name, strings.Join(slices.Sorted(slices.Values(variable)), ", "))
	}
	axis.Whole = numeric.Whole()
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
