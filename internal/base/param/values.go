package param

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"mobgpu/internal/base/usage"
)

// Real is a number within limits.
type Real struct {
	at        *float64
	low, high float64
	parse     func(string) (float64, error)
	positive  bool
}

// Number declares a number from low to high.
func Number(at *float64, low, high float64) Real { return Real{at, low, high, ParseNumber, false} }

// Positive declares a number above 0, up to high.
func Positive(at *float64, high float64) Real { return Real{at, 0, high, ParseNumber, true} }

// Angle declares radians, which may be spelt with pi.
func Angle(at *float64, low, high float64) Real { return Real{at, low, high, ParseAngle, false} }

// Get implements [Value].
func (r Real) Get() any { return *r.at }

// Set implements [Value].
func (r Real) Set(text string) error { return assign(r.at, r.parse, text) }

// Parse implements [Numeric].
func (r Real) Parse(text string) (float64, error) { return r.parse(text) }

// Whole implements [Numeric].
func (Real) Whole() bool { return false }

// Check implements [Value].
func (r Real) Check(name string) error {
	if r.positive && *r.at == 0 {
		return usage.Errorf("%s is 0: it must be positive", name)
	}
	return CheckRange(name, *r.at, r.low, r.high)
}

// CheckRange returns an error unless a number is finite and from low to high.
func CheckRange(name string, x, low, high float64) error {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return usage.Errorf("%s is %g: it must be a finite number", name, x)
	case x < 0 && low == 0:
		return usage.Errorf("%s is %g: it must not be negative", name, x)
	case x < low || x > high:
		return usage.Errorf("%s is %g: it must be from %g to %g", name, x, low, high)
	}
	return nil
}

// Integer is a whole number within limits.
type Integer struct {
	at        *int64
	low, high int64
	reason    string
}

// Count declares a whole number from low to high.
func Count(at *int64, low, high int64) Integer { return Integer{at, low, high, ""} }

// Because adds the reason for the limits to their error.
func (n Integer) Because(reason string) Integer {
	n.reason = ", " + reason
	return n
}

// Get implements [Value].
func (n Integer) Get() any { return *n.at }

// Set implements [Value].
func (n Integer) Set(text string) error { return assign(n.at, ParseCount, text) }

// Parse implements [Numeric].
func (Integer) Parse(text string) (float64, error) {
	n, err := ParseCount[int64](text)
	return float64(n), err
}

// Whole implements [Numeric].
func (Integer) Whole() bool { return true }

// Check implements [Value].
func (n Integer) Check(name string) error {
	if *n.at >= n.low && *n.at <= n.high {
		return nil
	}
	high := fmt.Sprint(n.high)
	if n.high > 1<<32 && bits.OnesCount64(uint64(n.high)) == 1 {
		high = fmt.Sprint("2^", bits.TrailingZeros64(uint64(n.high)))
	}
	return usage.Errorf("%s is %d: it must be from %d to %s%s", name, *n.at, n.low, high, n.reason)
}

type choice[T ~string] struct {
	at      *T
	what    string
	options []T
}

// Choice declares one of some words. Its error calls the value what.
func Choice[T ~string](at *T, what string, options ...T) Value { return choice[T]{at, what, options} }

func (c choice[T]) Get() any              { return string(*c.at) }
func (c choice[T]) Set(text string) error { return assign(c.at, ParseWord, text) }

func (c choice[T]) Check(string) error {
	if slices.Contains(c.options, *c.at) {
		return nil
	}
	return usage.Errorf("unknown %s %q: use %s", c.what, *c.at, Either(c.options))
}

// Either lists options as "a, b or c".
func Either[T any](options []T) string {
	words := make([]string, len(options))
	for i, option := range options {
		words[i] = fmt.Sprint(option)
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}

// Switch is a [Value] whose flag stands alone.
type Switch struct{ at *bool }

// Toggle declares something that is off or on.
func Toggle(at *bool) Switch { return Switch{at} }

// Get implements [Value].
func (s Switch) Get() any { return *s.at }

// Set implements [Value].
func (s Switch) Set(text string) error {
	if assign(s.at, strconv.ParseBool, text) != nil {
		return errors.New("use true or false")
	}
	return nil
}

// Check implements [Value].
func (Switch) Check(string) error { return nil }

type level struct {
	at      *int
	options []int
	words   string
}

// Level declares one of some small numbers, for the first of which 0 may stand.
// Its error lists them, or gives the words if there are any.
func Level(at *int, words string, options ...int) Numeric {
	if words == "" {
		words = Either(options)
	}
	return level{at, options, words}
}

func (l level) Get() any {
	if *l.at == 0 {
		return l.options[0]
	}
	return *l.at
}

func (l level) Set(text string) error {
	n, err := ParseCount[int](text)
	if err != nil || !slices.Contains(l.options, n) {
		return errors.New("use " + l.words)
	}
	if n != l.Get() { // so that naming the default changes nothing
		*l.at = n
	}
	return nil
}

func (l level) Check(name string) error {
	if *l.at == 0 || slices.Contains(l.options, *l.at) {
		return nil
	}
	return usage.Errorf("%s is %d: use %s", name, *l.at, l.words)
}

func (level) Parse(text string) (float64, error) { return Integer{}.Parse(text) }
func (level) Whole() bool                        { return true }

type derived struct {
	value float64
	set   func(float64) error
}

// Derived declares a number that is kept in other parameters.
func Derived(value float64, set func(float64) error) Numeric { return derived{value, set} }

func (d derived) Get() any { return min(max(d.value, -math.MaxFloat64), math.MaxFloat64) }

func (d derived) Set(text string) error {
	x, err := ParseNumber(text)
	if err != nil {
		return err
	}
	return d.set(x)
}

func (derived) Check(string) error                 { return nil }
func (derived) Parse(text string) (float64, error) { return ParseNumber(text) }
func (derived) Whole() bool                        { return false }

type spelt[T any] struct {
	at    *T
	parse func(string) (T, error)
}

// Spelt declares a value with a parser of its own. If it has a String method, records hold that.
func Spelt[T any](at *T, parse func(string) (T, error)) Value { return spelt[T]{at, parse} }

func (s spelt[T]) Get() any {
	if text, ok := any(*s.at).(fmt.Stringer); ok {
		return text.String()
	}
	return *s.at
}

func (s spelt[T]) Set(text string) error { return assign(s.at, s.parse, text) }
func (spelt[T]) Check(string) error      { return nil }

func assign[T any](at *T, parse func(string) (T, error), text string) error {
	value, err := parse(text)
	if err == nil {
		*at = value
	}
	return err
}
