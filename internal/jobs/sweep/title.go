package sweep

import (
	"cmp"
	"fmt"
	"slices"

	"mobgpu/internal/base/param"
)

// symbol returns a parameter's name in a figure.
func (d *definition) symbol(name string) string {
	first := d.First
	p, _ := first.Parameters().Find(name)
	return cmp.Or(p.Symbol, name)
}

// title names the model and the parameters that are the same at every point, and
// says so if points are missing.
func (d *definition) title(found results) string {
	first := d.First
	first.Model.Jitter = d.Jitter
	parameters := first.Parameters()
	title := first.Title(func(p param.Parameter) bool {
		return p.FollowsN && d.varies("n") || slices.ContainsFunc(d.Axes, func(a Axis) bool {
			varied, _ := parameters.Find(a.Name)
			return p.Name == a.Name || p.Name == varied.Replaces
		})
	})
	if len(found) < d.size() {
		title += fmt.Sprintf(", only %d of %d points finished", len(found), d.size())
	}
	return title
}

func (g Grid) varies(name string) bool {
	return slices.ContainsFunc(g.Axes, func(a Axis) bool { return a.Name == name })
}
