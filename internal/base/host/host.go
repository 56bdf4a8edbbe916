// Package host describes the machine that the program runs on.
package host

import (
	"runtime"
	"strings"
	"sync"

	"github.com/shirou/gopsutil/v4/cpu"
)

// Processor returns the processor's name, or failing that its architecture.
var Processor = sync.OnceValue(func() string {
	if info, err := cpu.Info(); err == nil && len(info) > 0 && info[0].ModelName != "" {
		return strings.TrimSpace(info[0].ModelName)
	}
	return runtime.GOARCH
})
