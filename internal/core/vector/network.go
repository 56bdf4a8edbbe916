package vector

import "mobgpu/internal/core/exact"

const (
	// GatherSlack is how many entries past their end [Network.Gather] may read.
	GatherSlack = 64
	// MaxDense is the most sources in one call of [Network.Dense]: their sum fits a lane.
	MaxDense = 256
)

// Network is the primitives of networks. Points and sums come in (re, im) pairs.
type Network[T exact.Float] struct {
	// Gather adds Fixed of point number entry & 0xFFFF to sum number entry >> 16, for some
	// entries, and GatherWeighted their FixedProduct with a weight for each.
	Gather         func(entries []uint32, sums []int64, points []T)
	GatherWeighted func(entries []uint32, sums []int64, points, weights []T)
	// Dense adds the FixedProduct of some points to each of 2·[Lanes] sums. The weights
	// come point by point, one for each sum.
	Dense func(points, weights []T, sums []int64)
	// Zip: pairs = x[0], y[0], x[1], …
	Zip func(x, y, pairs []T)
}

func portableNetwork[T exact.Float]() Network[T] {
	return Network[T]{gather[T], gatherWeighted[T], dense[T], zip[T]}
}

func gather[T exact.Float](entries []uint32, sums []int64, points []T) {
	for _, entry := range entries {
		sum, z := sums[2*(entry>>16):], points[2*(entry&0xFFFF):]
		sum[0], sum[1] = sum[0]+exact.Fixed(z[0]), sum[1]+exact.Fixed(z[1])
	}
}

func gatherWeighted[T exact.Float](entries []uint32, sums []int64, points, weights []T) {
	for i, entry := range entries {
		sum, z := sums[2*(entry>>16):], points[2*(entry&0xFFFF):]
		sum[0], sum[1] = sum[0]+exact.FixedProduct(z[0], weights[i]), sum[1]+exact.FixedProduct(z[1], weights[i])
	}
}

func dense[T exact.Float](points, weights []T, sums []int64) {
	rows := 2 * Lanes[T]()
	for i, z := range points {
		for row, weight := range weights[i/2*rows:][:rows] {
			sums[2*row+i%2] += exact.FixedProduct(z, weight)
		}
	}
}

func zip[T exact.Float](x, y, pairs []T) {
	for i := range x {
		pairs[2*i], pairs[2*i+1] = x[i], y[i]
	}
}
