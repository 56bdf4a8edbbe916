// Package host describes the machine that the program runs on.
package host

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync"

	"github.com/shirou/gopsutil/v4/cpu"
	"github.com/shirou/gopsutil/v4/mem"
)

// Processor returns the processor's name, or failing that its architecture.
var Processor = sync.OnceValue(func() string {
	if info, err := cpu.Info(); err == nil && len(info) > 0 && info[0].ModelName != "" {
		return strings.TrimSpace(info[0].ModelName)
	}
	return runtime.GOARCH
})

// FreeMemory returns the bytes that this process can still take without swapping
// or passing its control group's limit.
func FreeMemory() int64 {
	free := int64(math.MaxInt64)
	if machine, err := mem.VirtualMemory(); err == nil {
		free = int64(machine.Available)
	}
	return min(free, groupHeadroom(systemFiles))
}

// Bytes spells an amount of memory, as in "8.0 GB".
func Bytes(n int64) string {
	value, units := float64(n)/1e3, "kMGTPE"
	for ; value >= 999.95; value /= 1e3 {
		units = units[1:]
	}
	return fmt.Sprintf("%.1f %cB", value, units[0])
}
