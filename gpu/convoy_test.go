package gpu_test

import (
	"testing"

	"mobgpu/gpu"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/backendtest"
	"mobgpu/internal/core/gputest"
)

func TestConvoySuite(t *testing.T) {
	gputest.Use(t)
	convoys := map[backend.Arithmetic]*gpu.Convoy{}
	for _, a := range backend.Arithmetics {
		c, err := gpu.NewConvoy(0, a)
		must(t, err)
		defer func() { must(t, c.Close()) }()
		convoys[a] = c
	}
	backendtest.Run(t, func(p *backend.Plan) (backend.Backend, error) {
		if !gpu.FitsConvoy(p) {
			return openCPU(p)
		}
		return convoys[p.Arithmetic].New(p)
	})
}
