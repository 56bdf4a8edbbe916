package gpu

import (
	"fmt"
	"sync"

	"mobgpu/gpu/internal/driver"
)

// faults holds each driver's first lasting failure. The driver repeats its code for
// all later work, which would put the blame on other kernels and other GPUs.
var faults sync.Map // from driver.API to error

// noteFault returns err, and remembers it if it lasts until the process ends.
func noteFault(api driver.API, gpu string, err error) error {
	if err != nil && driver.Lasts(err) {
		faults.LoadOrStore(api, fmt.Errorf("not tried, as %s failed earlier: %w", gpu, err))
	}
	return err
}

// earlierFault returns the reason why the driver can do no more work, if there is one.
func earlierFault(api driver.API) error {
	fault, _ := faults.Load(api)
	err, _ := fault.(error)
	return err
}
