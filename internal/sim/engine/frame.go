package engine

import (
	"mobgpu/internal/base/grid"
	"mobgpu/internal/core/backend"
)

// Frame fills bins with the local order parameter: [Engine.LocalOrder] or, with two or
// three axes, the mean of z over each block of the first of [grid.Slices], row by row.
func (e *Engine) Frame(bins []complex128) error {
	shape := e.model.Geometry().Shape
	if len(shape) < 2 {
		return e.LocalOrder(bins)
	}
	slice := grid.Slices(shape)[0]
	rows, columns := blockEdges(slice.Rows), blockEdges(slice.Columns)
	if e.blockSums == nil {
		e.blockSums = make([]backend.Pair, len(bins))
	}
	if err := e.sumBlocks(slice.First, rows, columns); err != nil {
		return err
	}
	if err := sumOverRanks(e.comm, e.blockSums); err != nil {
		return err
	}
	width := len(columns) - 1
	for r := range len(rows) - 1 {
		for c := range width {
			bins[r*width+c] = e.mean(e.blockSums[r*width+c], (rows[r+1]-rows[r])*(columns[c+1]-columns[c]))
		}
	}
	return nil
}

func blockEdges(a grid.Axis) []int64 {
	edges := make([]int64, a.Blocks()+1)
	for k := range edges {
		edges[k] = a.Edge(int64(k))
	}
	return edges
}

// sumBlocks sums this range's part of each block, from its stretch of each line of sites.
func (e *Engine) sumBlocks(first int64, rows, columns []int64) error {
	width, lines := len(columns)-1, rows[len(rows)-1]
	length, together := columns[width], int64(backend.MaxBins/width)
	own := e.plan.First - first
	line, end := max(own/length, 0), min((own+e.plan.Count+length-1)/length, lines)
	edges, sums := make([]int64, 0, backend.MaxBins+1), make([]backend.Pair, backend.MaxBins)
	clear(e.blockSums)
	for row := 0; line < end; {
		last := min(line+together, end)
		edges = append(edges[:0], e.ownBelow(first+line*length))
		for start := first + line*length; start < first+last*length; start += length {
			for _, column := range columns[1:] {
				edges = append(edges, e.ownBelow(start+column))
			}
		}
		if err := e.backend.SumBins(backend.State, edges, sums[:len(edges)-1]); err != nil {
			return err
		}
		for stretches := sums; line < last; line, stretches = line+1, stretches[width:] {
			for line >= rows[row+1] {
				row++
			}
			blocks := e.blockSums[row*width:][:width]
			for c := range blocks {
				blocks[c] = blocks[c].Plus(stretches[c])
			}
		}
	}
	return nil
}
