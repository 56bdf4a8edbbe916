//go:build mpi && !linux

package mpi

import "runtime"

func shareOfCores(ranksOnNode int, _ func([]int64)) int {
	return max(1, runtime.GOMAXPROCS(0)/ranksOnNode)
}
