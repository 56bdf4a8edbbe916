package bench

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
	"mobgpu/internal/sim/setup"
	"mobgpu/model"
)

// listed are the parameters for which a [Grid] has a list.
var listed = []string{"n", "order", "noise"}

// recipe makes the models of one coupling from a grid's settings.
type recipe struct {
	family string
	given  setup.Settings
	inputs *setup.Inputs // only tables, which need no closing
}

func newRecipe(ctx context.Context, coupling model.Coupling, set setup.Settings, notice func(string)) (*recipe, error) {
	r := &recipe{family: coupling.Family(), given: setup.Settings{}}
	var open []string
	for _, p := range new(model.New(coupling, checkN)).Parameters() {
		if p.Value.Get() == string(coupling) { // it picks the coupling from its family
			r.given[p.Name] = string(coupling)
		} else if !slices.Contains(listed, p.Name) {
			open = append(open, p.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(set)) {
		switch {
		case slices.Contains(listed, name):
			return nil, usage.Errorf("--set %s: use --%s", name, name)
		case !slices.Contains(open, name):
			return nil, usage.Errorf("--set %s: for the %s model, set %s; or choose another --model", name, coupling, param.Either(open))
		}
		r.given[name] = set[name]
	}
	var err error
	r.inputs, err = setup.OpenInputs(ctx, r.family, r.given, notice)
	return r, err
}

// system is a model, in a form that can be compared and resized.
type system struct {
	recipe *recipe
	order  int
	noise  float64
	n      string // empty leaves N to the settings
}

func (s system) build() (model.Model, error) {
	given := maps.Clone(s.recipe.given)
	given["order"], given["noise"] = fmt.Sprint(s.order), fmt.Sprint(s.noise)
	if s.n != "" {
		given["n"] = s.n
	}
	spec, err := setup.Build(s.recipe.family, given, s.recipe.inputs)
	if spec.Model.Start.Kind == model.Uniform && !given.Has("init") {
		// A weak field takes a cheaper kick, and from uniform phases a large N
		// would be timed before its field had grown.
		spec.Model.Start = model.Start{Kind: model.Sync}
	}
	return spec.Model, err
}
