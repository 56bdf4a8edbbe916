package setup

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mobgpu/internal/base/param"
	"mobgpu/model"
)

// Settings holds the flags that were given, as typed, by their names.
type Settings map[string]string

// Has reports whether a flag was given.
func (s Settings) Has(name string) bool {
	_, given := s[name]
	return given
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
}

// Families returns the names of the model commands.
func Families() (families []string) {
	for _, coupling := range model.Couplings() {
		families = append(families, coupling.Family())
	}
	return slices.Compact(families)
}

// couplingsOf returns the couplings of a family, its default first.
func couplingsOf(family string) []model.Coupling {
	return slices.DeleteFunc(model.Couplings(), func(c model.Coupling) bool { return c.Family() != family })
}

func defaultsOf(coupling model.Coupling) param.List {
	spec := New(model.New(coupling, defaultN))
	return spec.Parameters()
}

// Flags returns all that a model command takes to describe its run.
func Flags(family string) (flags []Flag) {
	own := couplingsOf(family)
	for _, coupling := range slices.Concat(own, model.Couplings()) {
		for _, p := range defaultsOf(coupling) {
			if !slices.ContainsFunc(flags, func(f Flag) bool { return f.Name == p.Name }) {
				numeric, _ := p.Value.(param.Numeric)
				_, tabular := p.Value.(param.Tabular)
				flags = append(flags, Flag{
					Name: p.Name, Help: p.Help, Default: describeDefault(p.Name, own), Section: p.Section,
					Foreign: coupling.Family() != family, Numeric: numeric, Replaces: p.Replaces, ReadsFile: tabular,
				})
			}
		}
	}
	for _, s := range seriesInputs {
		flags = append(flags,
			Flag{Name: s.file(), Section: s.section, Help: s.help, ReadsFile: true},
			Flag{Name: s.column(), Section: s.section, Help: "`COLUMN` of that file: a name, a number from 1, or last"})
	}
	return flags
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
		case text != texts[0]:
			texts = append(texts, fmt.Sprintf("%s: %s", coupling, text))
		}
	}
	return strings.Join(texts, "; ")
}

// ownerOf returns the command that takes a parameter, or "" if none does.
func ownerOf(name string) string {
	uses := func(c model.Coupling) bool {
		_, found := defaultsOf(c).Find(name)
		return found
	}
	all := model.Couplings()
	i := slices.IndexFunc(all, uses)
	if i < 0 {
		return ""
	}
	family := all[i].Family()
	if len(slices.DeleteFunc(couplingsOf(family), uses)) > 0 {
		return fmt.Sprintf("%s --%s %s", family, kernel, all[i])
	}
	return family
}
