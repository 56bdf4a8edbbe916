package param

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// ParseWord takes any text but none.
func ParseWord[T ~string](text string) (T, error) {
	if text == "" {
		return "", errors.New("it must not be empty")
	}
	return T(text), nil
}

// plainDigits drops digit separators, and takes the minus sign as the manual prints it.
var plainDigits = strings.NewReplacer("_", "", "−", "-")

// ParseNumber reads a finite number.
func ParseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(plainDigits.Replace(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errors.New("expected a finite number, such as 0.5 or -1e-3")
	}
	return x, nil
}

// ParseCount reads a whole number, also as 1e6 or 1_000_000.
func ParseCount[T int | int64](text string) (T, error) {
	if n, err := strconv.ParseInt(plainDigits.Replace(text), 10, 64); err == nil && int64(T(n)) == n {
		return T(n), nil
	}
	x, err := ParseNumber(text)
	switch {
	case err != nil || x != math.Trunc(x):
		return 0, errors.New("expected a whole number, such as 1000, 1e6 or 1_000_000")
	case math.Abs(x) > 1<<53 || float64(T(x)) != x:
		return 0, errors.New("the number is too large")
	}
	return T(x), nil
}

// ParseSeed reads any 64 bits.
func ParseSeed(text string) (uint64, error) {
	if seed, err := strconv.ParseUint(text, 10, 64); err == nil {
		return seed, nil
	}
	seed, err := ParseCount[int64](text)
	if err != nil || seed < 0 {
		return 0, errors.New("expected a whole number from 0 to 2^64 − 1")
	}
	return uint64(seed), nil
}

// angleTerm matches the first term of a sum: a sign, a number, π, a divisor.
var angleTerm = regexp.MustCompile(`^\s*([+-]?)\s*([\d.]+(?:e[+-]?\d+)?)?\s*(\*?\s*(?:pi|π))?\s*(?:/\s*([\d.]+))?\s*`)

// ParseAngle reads radians: a number, or a sum such as pi/2-0.18 or 3pi/4.
func ParseAngle(text string) (float64, error) {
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

// ParseList makes a parser of comma-separated values from a parser of one.
func ParseList[T any](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) (values []T, err error) {
		for item := range strings.SplitSeq(text, ",") {
			value, err := parse(strings.TrimSpace(item))
			if err != nil {
				return nil, fmt.Errorf("item %d is %q: %w", len(values)+1, item, err)
			}
			values = append(values, value)
		}
		return values, nil
	}
}
