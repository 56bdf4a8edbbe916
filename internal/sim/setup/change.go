package setup

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
	"mobgpu/internal/files/input"
)

// Changed returns a valid spec that differs from s by some settings alone, for a simulation
// that is under way. The inputs must stay open until it has taken the spec.
func (s Spec) Changed(ctx context.Context, given Settings, arrays Arrays, notice func(string)) (Spec, *Inputs, error) {
	if err := s.checkChangeable(given); err != nil {
		return s, nil, err
	}
	before := s // binding a parameter may write to it
	in, err := openInputs(ctx, arrays, notice, func(in *Inputs) error { return in.openChanges(&before, given) })
	if err != nil {
		return s, nil, err
	}
	if given.Has(kernel) {
		s.Model.Grid.Weights = nil
	}
	s.TableFiles = slices.DeleteFunc(slices.Clone(s.TableFiles), func(f TableFile) bool {
		return given.Has(f.Parameter) || f.Parameter == kernelFile && given.Has(kernel)
	})
	if err = s.apply(given, in); err == nil {
		err = cmp.Or(in.supply(&s, given), s.Validate())
	}
	if err != nil {
		in.Close()
	}
	return s, in, err
}

func (s *Spec) checkChangeable(given Settings) error {
	m, parameters := &s.Model, s.Parameters()
	phases, frequencies := seriesInputs[0], seriesInputs[1]
	const anew = "make a new simulation, which can start from these phases"
	for _, name := range slices.Sorted(maps.Keys(given)) {
		switch p, found := parameters.Find(name); {
		case slices.Contains([]string{"init", "jitter", phases.file(), phases.column()}, name):
			return usage.Errorf("--%s shapes only the start: set the phases themselves", name)
		case slices.Contains([]string{"n", shape, "precision", "update"}, name):
			return usage.Errorf("--%s cannot change: %s", name, anew)
		case name == kernel || name == kernelFile:
			coupling, err := chooseCoupling(m.Coupling.Family(), Settings{name: given[name]})
			if err != nil {
				return err
			} else if coupling != m.Coupling {
				return usage.Errorf("that kernel is another model than the %s: %s", m.Coupling.Title(), anew)
			}
		case (name == graphFormat || name == directed && m.Wiring.Graph != nil) && !given.Has(GraphFlag):
			return usage.Errorf("--%s says how to read --%s: give that too", name, GraphFlag)
		case p.Section == param.Frequencies && p.Unused:
			return noEffect(name, frequencies.file())
		case !found && name != frequencies.file() && name != frequencies.column() && name != graphFormat:
			return usage.Errorf("the %s model does not use --%s", m.Coupling.Title(), name)
		}
	}
	return nil
}

func (in *Inputs) openChanges(s *Spec, given Settings) (err error) {
	given = maps.Clone(given)
	given["n"] = strconv.FormatInt(s.Model.N, 10)
	parameters := s.Parameters()
	if err := in.openContents(parameters, given); err != nil {
		return err
	}
	_, shaped := parameters.Find(shape)
	if in.series[1], err = in.openSeries(seriesInputs[1], given, shaped); err != nil || in.series[1] == nil {
		return err
	}
	if err := input.Settle(s.Model.N, in.series[1]); err != nil {
		return usage.Mark(err)
	}
	if in.notes = append(in.notes, in.series[1].Notes()...); !shaped {
		return nil
	}
	given[shape] = param.SpellShape(s.Model.Geometry().Shape)
	return in.settleShape(s.Model.Coupling, given)
}
