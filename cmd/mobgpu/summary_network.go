package main

import (
	"fmt"
	"io"

	"mobgpu/internal/jobs/run"
)

// printGraph prints a network's line of the summary.
func printGraph(w io.Writer, s *run.Summary) {
	if s.Network == nil {
		return
	}
	directed, _ := s.Spec.Parameters().Find("directed")
	un := map[any]string{false: "un"}
	text := fmt.Sprintf("%d, %sweighted and %sdirected; mean degree %.4g, greatest %d", s.Edges, un[s.Weighted], un[directed.Value.Get()], s.DegreeMean, s.DegreeMax)
	if s.Loops > 0 {
		text += fmt.Sprintf("; self-loops: %d", s.Loops)
	}
	if s.Isolated > 0 {
		text += fmt.Sprintf("; isolated nodes: %d", s.Isolated)
	}
	row(w, "edges", "%s", text)
}
