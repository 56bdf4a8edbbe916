package main

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/jobs/run"
)

// settings holds the flags that were given, as typed, and the first that could not be read.
type settings struct {
	text map[string]string
	err  error
}

func settingsOf(c *cli.Context) *settings {
	s := &settings{text: map[string]string{}}
	for _, flag := range c.Command.Flags {
		if f, ok := flag.(*cli.StringFlag); ok && c.IsSet(f.Name) {
			s.text[f.Name] = c.String(f.Name)
		}
	}
	return s
}

func (s *settings) has(name string) bool {
	_, given := s.text[name]
	return given
}

func (s *settings) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// read sets *dst from a flag, if it was given.
func read[T any](s *settings, name string, dst *T, parse func(string) (T, error)) {
	if !s.has(name) {
		return
	}
	value, err := parse(s.text[name])
	if err != nil {
		s.fail(usage.Errorf("--%s %q: %w", name, s.text[name], err))
		return
	}
	*dst = value
}

func parseWord[T ~string](text string) (T, error) {
	if text == "" {
		return "", errors.New("it must not be empty")
	}
	return T(text), nil
}

// plainDigits drops digit separators, and takes the minus sign as the manual prints it.
var plainDigits = strings.NewReplacer("_", "", "−", "-")

func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(plainDigits.Replace(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errors.New("expected a finite number, such as 0.5 or -1e-3")
	}
	return x, nil
}

// parseCount reads a whole number, also as 1e6 or 1_000_000.
func parseCount[T int | int64](text string) (T, error) {
	if n, err := strconv.ParseInt(plainDigits.Replace(text), 10, 64); err == nil && int64(T(n)) == n {
		return T(n), nil
	}
	x, err := parseNumber(text)
	switch {
	case err != nil || x != math.Trunc(x):
		return 0, errors.New("expected a whole number, such as 1000, 1e6 or 1_000_000")
	case math.Abs(x) > 1<<53 || float64(T(x)) != x:
		return 0, errors.New("the number is too large")
	}
	return T(x), nil
}

func parseSeed(text string) (uint64, error) {
	if seed, err := strconv.ParseUint(text, 10, 64); err == nil {
		return seed, nil
	}
	seed, err := parseCount[int64](text)
	if err != nil || seed < 0 {
		return 0, errors.New("expected a whole number from 0 to 2^64 − 1")
	}
	return uint64(seed), nil
}

// angleTerm matches the first term of a sum: a sign, a number, π, a divisor.
var angleTerm = regexp.MustCompile(`^\s*([+-]?)\s*([\d.]+(?:e[+-]?\d+)?)?\s*(\*?\s*(?:pi|π))?\s*(?:/\s*([\d.]+))?\s*`)

// parseAngle reads radians: a number, or a sum such as pi/2-0.18 or 3pi/4.
func parseAngle(text string) (float64, error) {
	invalid := errors.New("expected radians, such as 1.39, pi/4 or pi/2-0.18")
	rest := plainDigits.Replace(strings.ToLower(text))
	var sum float64
	for first := true; first || rest != ""; first = false {
		match := angleTerm.FindStringSubmatch(rest)
		sign, number, pi, divisor := match[1], match[2], match[3], match[4]
		if number == "" && (pi == "" || pi[0] == '*') || sign == "" && !first {
			return 0, invalid
		}
		term, err := strconv.ParseFloat(sign+cmp.Or(number, "1"), 64)
		by, byErr := strconv.ParseFloat(cmp.Or(divisor, "1"), 64)
		if err != nil || byErr != nil || by == 0 {
			return 0, invalid
		}
		if pi != "" {
			term *= math.Pi
		}
		sum += term / by
		rest = rest[len(match[0]):]
	}
	return sum, nil
}

func parseSchedule(text string) (run.Schedule, error) {
	if steps, err := parseCount[int64](text); err == nil && steps > 0 {
		return run.Schedule{Steps: steps}, nil
	}
	if interval, err := time.ParseDuration(text); err == nil && interval > 0 {
		return run.Schedule{Interval: interval}, nil
	}
	return run.Schedule{}, errors.New("expected a time, such as 30s or 5m, or a positive number of steps")
}
