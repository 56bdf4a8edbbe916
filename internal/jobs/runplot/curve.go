package runplot

import (
	"fmt"

	"mobgpu/internal/files/figure"
)

// A Curve names one of a run's order parameters: that of the [Whole], of its
// [Harmonic], or of a [Group].
type Curve int

// The curves that belong to no group.
const (
	Whole    Curve = 0
	Harmonic Curve = -1
)

// Group returns the curve of group g, counted from 1 as in order.csv.
func Group(g int) Curve { return Curve(g) }

// overallCurves returns the curves that take in every oscillator.
func (r Run) overallCurves() []Curve {
	if r.Harmonic > 1 {
		return []Curve{Whole, Harmonic}
	}
	return []Curve{Whole}
}

// groupCurves returns none for a lone group, whose R is the whole's.
func (r Run) groupCurves() (curves []Curve) {
	if len(r.Groups) > 1 {
		for g := range r.Groups {
			curves = append(curves, Group(g+1))
		}
	}
	return curves
}

// columnNames returns the curves' names in order.csv.
func columnNames(curves []Curve) []string {
	names := make([]string, len(curves))
	for i, c := range curves {
		switch c {
		case Whole:
			names[i] = "r"
		case Harmonic:
			names[i] = "r_harmonic"
		default:
			names[i] = fmt.Sprintf("r%d", c)
		}
	}
	return names
}

func (r Run) label(c Curve) string {
	switch {
	case c == Harmonic:
		return fmt.Sprintf("R of harmonic %d", r.Harmonic)
	case c != Whole:
		return "R" + string('₀'+rune(c)) // one digit, as maxGroupCurves < 10
	case len(r.Groups) > 1 || r.Harmonic > 1:
		return "R"
	}
	return "simulation"
}

// groupColour is kept from one figure to the next. It counts groups from 0.
func groupColour(g int) figure.Colour { return figure.Colour(g) }

// colour gives the overall curves colours that no group's curve has.
func (r Run) colour(c Curve) figure.Colour {
	whole, harmonic := figure.Black, figure.Grey
	switch groups := len(r.Groups); {
	case groups < 2 || groups > maxGroupCurves:
		whole, harmonic = 0, 1
	case groups == 2:
		whole, harmonic = 2, 3
	}
	switch c {
	case Whole:
		return whole
	case Harmonic:
		return harmonic
	}
	return groupColour(int(c) - 1)
}
