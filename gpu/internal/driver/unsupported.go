//go:build !gorgonia && !((linux || windows) && (amd64 || arm64))

package driver

import (
	"fmt"
	"runtime"
)

// Binding names the way in which this build reaches the driver.
const Binding = "none"

// Open reports that this system has no CUDA.
func Open() (API, error) {
	return nil, fmt.Errorf("no NVIDIA driver exists for %s/%s: CUDA needs 64-bit Linux or Windows", runtime.GOOS, runtime.GOARCH)
}
