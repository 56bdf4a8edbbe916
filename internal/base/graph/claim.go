package graph

import (
	"mobgpu/internal/base/host"
	"mobgpu/internal/base/usage"
)

// CheckClaim is for a reader to call before it allocates for a size that a file only states.
// It refuses what memory cannot hold and, unless as many nodes are expected, a great number
// of them with next to no entries.
func CheckClaim(nodes, entries, expected int64) error {
	const (
		manyNodes, nodesPerEntry    = 1 << 20, 1000
		bytesPerNode, bytesPerEntry = 48, 6 // to build it, without weights
	)
	if nodes < 1 || nodes > MaxNodes {
		return usage.Errorf("a graph cannot have %d nodes; give it from 1 to %d", nodes, MaxNodes)
	}
	if nodes != expected && nodes > manyNodes && nodes/nodesPerEntry > entries {
		return usage.Errorf("%d nodes are claimed, but the entries number only %d; correct the size, or pass --n %[1]d if it is right", nodes, entries)
	}
	needed := nodes*bytesPerNode + min(entries, 1<<56)*bytesPerEntry
	if free := host.FreeMemory(); needed > free {
		return usage.Errorf("a graph of %d nodes and %d entries needs at least %s of memory, but %s", nodes, entries, host.Bytes(needed), host.Shortage(free, "give a smaller graph"))
	}
	return nil
}
