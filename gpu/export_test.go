package gpu

import (
	"mobgpu/gpu/internal/driver"
	"mobgpu/internal/core/backend"
)

// BandwidthOfAny is [Bandwidth] without its refusal of the emulator.
func BandwidthOfAny(device int) (float64, error) {
	h, err := find(device)
	if err != nil {
		return 0, err
	}
	return h.bandwidth()
}

// NewAfterEntries is [New] for a weighted network, whose entries are numbered from a multiple of 2¹⁶
// on. Their arrays begin as far before the memory, so huge offsets take no room.
func NewAfterEntries(p *backend.Plan, first int64) (backend.Backend, error) {
	b, err := New(p, 0)
	if err != nil {
		return nil, err
	}
	f := b.(*runner).field.(*network)
	for k := range f.bundles {
		f.bundles[k].firstEntry += first
	}
	f.parameter.sources -= driver.Pointer(4 * first)
	f.parameter.weights -= driver.Pointer(p.Width() * first)
	return b, f.do(func() error { return uploadAt(f.api, f.parameter.bundles, 0, f.bundles) })
}
