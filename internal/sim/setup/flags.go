package setup

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
	"mobgpu/model"
)

// Settings holds the flags that were given, as typed, by their names.
type Settings map[string]string

// Has reports whether a flag was given.
func (s Settings) Has(name string) bool {
	_, given := s[name]
	return given
}

// Read sets *dst from a flag, if it was given.
func Read[T any](given Settings, name string, dst *T, parse func(string) (T, error)) error {
	if !given.Has(name) {
		return nil
	}
	value, err := parse(given[name])
	if err != nil {
		return usage.Errorf("--%s %q: %w", name, given[name], err)
	}
	*dst = value
	return nil
}

// Flag describes a setting that [Build] reads.
type Flag struct {
	Name, Help, Default string
	Section             param.Section
	// Foreign marks another family's flag. It is known so that its error can say where it belongs.
	Foreign bool
	// Numeric reads its values, if a sweep can vary it.
	Numeric param.Numeric
	// Replaces names the flag that this one spells in another way, if any.
	Replaces string
	// ReadsFile says that its value may be a path.
	ReadsFile bool
	// Switch says that it takes no value. Given, its setting is "true".
	Switch bool
}

// Families returns the names of the model commands.
func Families() (families []string) {
	for _, coupling := range model.Couplings() {
		if !slices.Contains(families, coupling.Family()) {
			families = append(families, coupling.Family())
		}
	}
	return families
}

// couplingsOf returns the couplings of a family, its default first.
func couplingsOf(family string) []model.Coupling {
	return slices.DeleteFunc(model.Couplings(), func(c model.Coupling) bool { return c.Family() != family })
}

func defaultsOf(coupling model.Coupling) param.List {
	spec := defaultSpec(coupling)
	return spec.Parameters()
}

func defaultSpec(coupling model.Coupling) Spec { return New(model.New(coupling, coupling.DefaultN())) }

// Flags returns all that a model command takes to describe its run.
func Flags(family string) (flags []Flag) {
	own := couplingsOf(family)
	for _, coupling := range slices.Concat(own, model.Couplings()) {
		for _, p := range defaultsOf(coupling) {
			if !slices.ContainsFunc(flags, func(f Flag) bool { return f.Name == p.Name }) {
				numeric, _ := p.Value.(param.Numeric)
				_, alone := p.Value.(param.Switch)
				flags = append(flags, Flag{
					Name: p.Name, Help: p.Help, Default: describeDefault(p.Name, own), Section: p.Section,
					Foreign: coupling.Family() != family, Numeric: numeric, Replaces: p.Replaces, ReadsFile: readsFile(p), Switch: alone,
				})
			}
		}
	}
	flags = append(flags, Flag{Name: graphFormat, Help: graphFormatHelp, Default: "told by its content", Foreign: defaultsOf(own[0]).Graphed() == nil})
	for _, s := range seriesInputs {
		flags = append(flags,
			Flag{Name: s.file(), Section: s.section, Help: s.help, ReadsFile: true},
			Flag{Name: s.column(), Section: s.section, Help: "`COLUMN` of that file: a name, a number from 1, or last"})
	}
	return flags
}

func readsFile(p param.Parameter) bool {
	switch p.Value.(type) {
	case param.Tabular, param.Arrayed, param.Graphed:
		return true
	}
	return false
}

// NumericOf returns what reads a flag's values, as the coupling that some settings choose
// declares it, or nil if that has no such number.
func NumericOf(family string, given Settings, name string) param.Numeric {
	coupling, _ := chooseCoupling(family, given) // Build reports the error
	p, _ := defaultsOf(coupling).Find(name)
	numeric, _ := p.Value.(param.Numeric)
	return numeric
}

// describeDefault gives the first coupling's default, and those of the others that differ.
func describeDefault(name string, couplings []model.Coupling) string {
	var texts []string
	for _, coupling := range couplings {
		p, found := defaultsOf(coupling).Find(name)
		if !found {
			continue
		}
		switch text := cmp.Or(p.Default, fmt.Sprint(p.Value.Get())); {
		case texts == nil:
			texts = []string{text}
		case text == texts[0] || name == kernel:
		case len(coupling.Kernels()) > 1:
			texts = append(texts, "other kernels: "+text)
		default:
			texts = append(texts, fmt.Sprintf("%s: %s", coupling, text))
		}
	}
	return strings.Join(texts, "; ")
}

// ownerOf returns a command that takes a parameter, of the given family if it can, or "" if none does.
func ownerOf(name, family string) string {
	lacks := func(c model.Coupling) bool {
		_, found := defaultsOf(c).Find(name)
		return !found
	}
	owners := slices.DeleteFunc(slices.Concat(couplingsOf(family), model.Couplings()), lacks)
	if len(owners) == 0 {
		return ""
	}
	if family = owners[0].Family(); !slices.ContainsFunc(couplingsOf(family), lacks) {
		return family
	}
	for _, choice := range owners[0].Kernels() {
		s := defaultSpec(owners[0])
		s.Model.Grid.Kernel = choice
		if p, _ := s.Parameters().Find(name); p.Idle == "" {
			return fmt.Sprintf("%s --%s %s", family, kernel, choice)
		}
	}
	return family
}
