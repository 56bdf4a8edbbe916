package setup

import (
	"fmt"
	"maps"
	"slices"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
	"mobgpu/model"
)

// A coupling that declares this parameter takes series that have its shape.
const shape = "shape"

// IsLopsided reports whether a grid is so far from square that nobody would expect it unasked.
func IsLopsided(sides []int64) bool {
	const longestRatio = 4
	return len(sides) > 1 && slices.Max(sides) > 1 && (slices.Min(sides) == 1 || slices.Max(sides) > longestRatio*slices.Min(sides))
}

// settleShape holds the series to the stated shape, or else takes theirs.
func (in *Inputs) settleShape(coupling model.Coupling, given Settings) error {
	var sides []int64
	var source string
	if given.Has(shape) {
		s := defaultSpec(coupling)
		if err := s.apply(Settings{shape: given[shape]}, in); err != nil {
			return err
		}
		sides, source = s.Model.Geometry().Shape, "--"+shape+" is"
	}
	for i, file := range in.series {
		switch path := given[seriesInputs[i].file()]; {
		case file == nil || file.Shape() == nil:
		case sides == nil:
			sides, source = file.Shape(), path+" has the shape"
			if in.shape = param.SpellShape(sides); IsLopsided(sides) && len(sides) == 2 {
				in.notes = append(in.notes, fmt.Sprintf("%s %s, which the lattice takes; if it is a table, choose a column with --%s", source, in.shape, seriesInputs[i].column()))
			}
		case !file.Fits(sides):
			cure, reversed := "make them agree, or save the values as one flat list", slices.Clone(sides)
			if slices.Reverse(reversed); file.Fits(reversed) {
				cure = "one is the transpose of the other, so transpose the array, or give the sides with rows first"
			}
			return usage.Errorf("%s has the shape %s, but %s %s: %s", path, param.SpellShape(file.Shape()), source, param.SpellShape(sides), cure)
		}
	}
	if sides != nil {
		return nil
	}
	n, err := in.chooseN(coupling, given)
	switch sides = model.New(coupling, n).Geometry().Shape; {
	case err != nil || n < 1:
	case IsLopsided(sides):
		in.notes = append(in.notes, fmt.Sprintf("warning: the squarest lattice of %d sites is %s: give --%s to choose the sides", n, param.SpellShape(sides), shape))
	case len(in.files()) > 0:
		in.notes = append(in.notes, fmt.Sprintf("the input is a flat list, taken as %s: give --%s %d for one axis, or the sides", param.SpellShape(sides), shape, n))
	}
	return err
}

// withShape returns the settings, and the shape that the series gave.
func (in *Inputs) withShape(given Settings) Settings {
	if in.shape != "" {
		given = maps.Clone(given)
		given[shape] = in.shape
	}
	return given
}
