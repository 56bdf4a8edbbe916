package reproduce

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// Relation says how a measured value must compare with the expected one.
type Relation string

// The relations.
const (
	Within   Relation = "within" // the tolerance
	AtMost   Relation = "at most"
	AtLeast  Relation = "at least"
	Reported Relation = "reported" // nothing is expected, so it cannot miss
)

// Check is one row of a table of measured against expected values.
type Check struct {
	Quantity            string
	Measured            float64
	Relation            Relation
	Expected, Tolerance float64
}

func within(quantity string, measured, expected, tolerance float64) Check {
	return Check{quantity, measured, Within, expected, tolerance}
}

func atMost(quantity string, measured, limit float64) Check {
	return Check{quantity, measured, AtMost, limit, 0}
}

func atLeast(quantity string, measured, limit float64) Check {
	return Check{quantity, measured, AtLeast, limit, 0}
}

func reported(quantity string, measured float64) Check {
	return Check{Quantity: quantity, Measured: measured, Relation: Reported}
}

// Missed reports whether the check fails, as it does for any value that is not finite.
func (c Check) Missed() bool {
	met := false
	switch c.Relation {
	case Reported:
		return false
	case Within:
		met = math.Abs(c.Measured-c.Expected) <= c.Tolerance
	case AtMost:
		met = c.Measured <= c.Expected
	case AtLeast:
		met = c.Measured >= c.Expected
	}
	return !met || math.IsInf(c.Measured, 0)
}

// Verdict returns "ok", "MISS" or, for a value that is only reported, "not checked".
func (c Check) Verdict() string {
	switch {
	case c.Relation == Reported:
		return "not checked"
	case c.Missed():
		return "MISS"
	}
	return "ok"
}

// Spell returns the measured and the expected value for a reader, the first with
// one digit more than the tolerance resolves.
func (c Check) Spell() (measured, expected string) {
	measured = fmt.Sprintf("%.3g", c.Measured)
	switch c.Relation {
	case Reported:
		return measured, ""
	case AtMost, AtLeast:
		return measured, fmt.Sprintf("%s %g", c.Relation, c.Expected)
	}
	if c.Tolerance == 0 {
		return fmt.Sprint(c.Measured), fmt.Sprint(c.Expected)
	}
	decimals := 0
	if c.Tolerance < 1 {
		decimals = 1 + int(math.Ceil(-math.Log10(c.Tolerance)-1e-9))
	}
	return strconv.FormatFloat(c.Measured, 'f', decimals, 64), fmt.Sprintf("%.7g ± %g", c.Expected, c.Tolerance)
}

// values returns the check's numbers, with nil for any that is not finite or does not apply.
func (c Check) values() (measured, expected, tolerance any) {
	keep := func(x float64, applies bool) any {
		if !applies || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		return x
	}
	return keep(c.Measured, true), keep(c.Expected, c.Relation != Reported), keep(c.Tolerance, c.Relation == Within)
}

// MarshalJSON adds the verdict, and writes null where JSON has no number.
func (c Check) MarshalJSON() ([]byte, error) {
	measured, expected, tolerance := c.values()
	return json.Marshal(struct {
		Quantity  string   `json:"quantity"`
		Measured  any      `json:"measured"`
		Relation  Relation `json:"relation"`
		Expected  any      `json:"expected"`
		Tolerance any      `json:"tolerance"`
		Verdict   string   `json:"verdict"`
	}{c.Quantity, measured, c.Relation, expected, tolerance, c.Verdict()})
}

// largest returns the greatest magnitude. It is NaN if any value is or there
// are none, so that a check on it cannot pass for want of data.
func largest(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	var most float64
	for _, x := range values {
		most = max(most, math.Abs(x))
	}
	return most
}
