//go:build mpi

package mpi

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// shareOfCores splits each core among the ranks that may run on it, which is
// right whether the launcher bound them to cores, to sockets or to nothing.
func shareOfCores(_ int, sumOnNode func([]int64)) int {
	var mine unix.CPUSet
	_ = unix.SchedGetaffinity(0, &mine) // on failure the set is empty, and the share is one core
	claims := make([]int64, 8*unsafe.Sizeof(mine))
	for core := range claims {
		if mine.IsSet(core) {
			claims[core] = 1
		}
	}
	sumOnNode(claims)
	share := 1e-9 // so that thirds add up
	for core, ranks := range claims {
		if mine.IsSet(core) {
			share += 1 / float64(ranks)
		}
	}
	return min(max(1, int(share)), runtime.GOMAXPROCS(0))
}
