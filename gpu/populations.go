package gpu

import "mobgpu/gpu/internal/driver"

// populations is the field in which a whole group has one drive.
type populations struct{ meanField }

func newPopulations(b *runner) field {
	return &populations{newMeanField(b, !b.plan.Direct() || b.plan.Groups() > 2)}
}

func (f *populations) kernels() (string, map[string]*driver.Function) {
	if f.launchesMix {
		return "groups", f.mixKernels()
	}
	return [...]string{1: "onegroup", 2: "twogroups"}[f.plan.Groups()], f.mixKernels()
}
