package host

import (
	"fmt"
	"strings"
)

// Shortage words the end of a refusal, after "needs … of memory, but": what is
// free, the cures besides a lower n, and the override.
func Shortage(free int64, cures ...string) string {
	advice := strings.Join(append([]string{"lower n"}, cures...), ", or ")
	if override, _ := MemoryOverride(); override > 0 {
		return fmt.Sprintf("%s allows %s: raise it, or %s", MemoryVariable, Bytes(free), advice)
	}
	return fmt.Sprintf("%s is free: %s; if more can be had, set %s to that amount or to unlimited", Bytes(free), advice, MemoryVariable)
}
