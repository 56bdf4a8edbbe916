package gpu

import (
	"structs"

	"mobgpu/gpu/internal/driver"
)

// panels transforms a range's share of a lattice's columns, in place.
type panels struct {
	transform
	count     int64
	hasGaps   bool
	kernel    driver.Function
	arguments panelArguments
}

// panelArguments mirrors PanelArguments in cuda/convolution.cuh, as do the two declarations below.
type panelArguments struct {
	_                                         structs.HostLayout
	sweep                                     sweep
	jobs                                      int64
	panels, spectrum                          driver.Pointer
	panelStride, spectrumStride, realSpectrum int64
	positions                                 driver.Pointer
	factor                                    [2]number
}

const (
	skipsGaps = 1 << iota
	goesForward
	keepsSpectrum
	filters
	goesBack
)

type position struct {
	_                structs.HostLayout
	entry            int32
	isSource, hasRow uint16
}

// findSpectrum transforms the kernel, whose rows fill the panels, and keeps the result.
func (p *panels) findSpectrum(api driver.API) error {
	for k := range p.sweeps {
		jobs := int64(goesForward)
		if k == len(p.sweeps)-1 {
			jobs |= keepsSpectrum
		}
		if err := p.launch(api, k, jobs); err != nil {
			return err
		}
	}
	return nil
}

// convolve goes forward and back. The innermost sweep does both, and multiplies in between.
func (p *panels) convolve(api driver.API, factor [2]number) error {
	p.arguments.factor = factor
	innermost := len(p.sweeps) - 1
	for turn := -innermost; turn <= innermost; turn++ {
		number, jobs := innermost, int64(goesForward|filters|goesBack)
		if turn < 0 {
			number, jobs = innermost+turn, goesForward
		} else if turn > 0 {
			number, jobs = innermost-turn, goesBack
		}
		if number == 0 && p.hasGaps {
			jobs |= skipsGaps
		}
		if err := p.launch(api, number, jobs); err != nil {
			return err
		}
	}
	return nil
}

func (p *panels) launch(api driver.API, number int, jobs int64) error {
	if p.count == 0 {
		return nil
	}
	a := &p.arguments
	a.sweep, a.jobs = p.sweeps[number], jobs
	patches := a.sweep.over(p.count)
	return api.Launch(p.kernel, patches, blockThreads, bytesOf(a))
}
