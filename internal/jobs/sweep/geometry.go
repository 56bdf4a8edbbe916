package sweep

import "mobgpu/model"

// Tables and figures follow from a model's geometry. Only its theory, in
// overlay.go, depends on which coupling it has.

func hasGroups(m model.Model) bool { return m.Coupling == model.TwoGroup }

func isRing(m model.Model) bool { return m.Coupling.IsRing() }

// showsOrder reports whether figures have R. The phase can wind round a ring, and
// then R ≈ 0 however ordered it is, so a ring shows R only if theory speaks of it.
func showsOrder(m model.Model) bool { return !isRing(m) || theoryName(m) != "" }
