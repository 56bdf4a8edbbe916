package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/jobs/sweep"
)

// sweepable says how each flag that --vary can take is spelt.
var sweepable = func() map[string]sweepParameter {
	number := sweepParameter{parse: parseNumber}
	count := sweepParameter{whole: true, parse: func(text string) (float64, error) {
		n, err := parseCount[int64](text)
		return float64(n), err
	}}
	return map[string]sweepParameter{
		"epsilon": number, "alpha": {parse: parseAngle}, "period": number, "noise": number,
		"omega0": number, "gamma": number, "p": number, "b": number,
		"n": count, "n1": count, "radius": count, "steps": count, "transient": count,
	}
}()

type sweepParameter struct {
	parse func(string) (float64, error)
	whole bool
}

func readSweepGrid(c *cli.Context, s *settings) sweep.Grid {
	grid := sweep.Grid{Seeds: 1}
	for _, text := range c.StringSlice("vary") {
		axis, err := parseSweepAxis(text)
		if err != nil {
			s.fail(usage.Errorf("--vary %q: %w", text, err))
		} else if s.has(axis.Name) {
			s.fail(usage.Errorf("--%s has no effect with --vary %s: leave one of them out", axis.Name, text))
		}
		grid.Axes = append(grid.Axes, axis)
	}
	read(s, "seeds", &grid.Seeds, parseCount)
	read(s, "continue", &grid.Continue, parseWord)
	read(s, "jitter", &grid.Jitter, parseAngle)
	return grid
}

// parseSweepAxis reads NAME=FROM:TO:COUNT[:log].
func parseSweepAxis(text string) (sweep.Axis, error) {
	name, span, _ := strings.Cut(text, "=")
	span, log := strings.CutSuffix(span, ":log")
	parts := strings.Split(span, ":")
	parameter, known := sweepable[name]
	axis := sweep.Axis{Name: name, Log: log, Whole: parameter.whole}
	switch {
	case name == "seed":
		return axis, errors.New("use --seeds K, which counts from --seed")
	case len(parts) != 3:
		return axis, errors.New("expected NAME=FROM:TO:COUNT, as in epsilon=-6:3:46, or with :log as in n=1e2:1e6:5:log")
	case !known:
		return axis, fmt.Errorf("%q cannot be varied: use one of %s", name, strings.Join(slices.Sorted(maps.Keys(sweepable)), ", "))
	}
	var ends [2]float64
	for i, end := range []string{"FROM", "TO"} {
		var err error
		if ends[i], err = parameter.parse(parts[i]); err != nil {
			return axis, fmt.Errorf("%s is %q: %w", end, parts[i], err)
		}
	}
	count, err := parseCount[int](parts[2])
	if err != nil {
		return axis, fmt.Errorf("COUNT, the number of values, is %q: %w", parts[2], err)
	}
	err = axis.Span(ends[0], ends[1], count)
	return axis, err
}
