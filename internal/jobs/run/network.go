package run

import (
	"io"
	"path/filepath"

	"mobgpu/internal/core/backend"
	"mobgpu/internal/files/checkpoint"
	"mobgpu/internal/files/nodes"
	"mobgpu/internal/jobs/runplot"
	"mobgpu/internal/sim/sample"
	"mobgpu/internal/sim/simulation"
	"mobgpu/model"
)

// Network is the part of a summary that a graph has.
type Network struct {
	Edges      int64   `json:"edges"`
	Weighted   bool    `json:"weighted"`
	Loops      int64   `json:"self_loops"`
	Isolated   int64   `json:"isolated_nodes"`
	DegreeMean float64 `json:"degree_mean"`
	DegreeMax  int64   `json:"degree_max"`
	// Divisor is the s that all fields share, or 0 if each has its node's strength.
	Divisor     float64 `json:"divisor,omitempty"`
	GraphSHA256 string  `json:"graph_sha256,omitempty"` // of a given graph
}

// finishNetwork describes a run's graph, if it has one, and writes the table of its nodes.
func (r *Run) finishNetwork(s *Summary) error {
	field, ok := r.sim.Engine.Plan().Field.(*backend.Network)
	if !ok {
		return nil
	}
	g, wiring := field.Graph, r.sim.Spec.Model.Wiring
	s.Network = &Network{
		Edges: g.Edges(), Weighted: g.Weighted(), Loops: g.Loops(), Isolated: g.Isolated(),
		DegreeMean: float64(g.Entries()) / float64(g.Nodes()),
	}
	for j := range g.Nodes() {
		s.DegreeMax = max(s.DegreeMax, g.Degree(j))
	}
	if wiring.Normalize != model.ByDegree {
		s.Divisor = field.Divisor(0)
	}
	if wiring.Graph != nil {
		s.GraphSHA256 = wiring.Graph.SHA256()
	}
	if !r.writes() {
		return nil
	}
	return r.replace(nodes.FileName, func(w io.Writer) error { return nodes.Write(w, g) })
}

// networkFigures gives a network's figures what they need beyond the folder's arrays.
type networkFigures struct {
	dir   string
	model model.Model
	saved *checkpoint.File // holds given frequencies, and is opened if they are asked for
}

func (n *networkFigures) supply(dir string, c *record, figures *runplot.Run) {
	if n.dir, n.model = dir, c.spec.Model; !n.model.Geometry().IsGraph {
		return
	}
	figures.Network = &runplot.Network{Period: n.model.Period, Frequencies: n.readFrequencies}
	if c.Summary != nil && c.Summary.Network != nil {
		figures.Network.Divisor = c.Summary.Divisor
	}
}

func (n *networkFigures) readFrequencies(dst []float64, first int64) (err error) {
	if values := &n.model.Frequencies.Values; *values != nil && n.saved == nil {
		if n.saved, err = checkpoint.OpenWhole(filepath.Join(n.dir, checkpoint.Newest(n.dir)), new(struct{})); err != nil {
			return err
		}
		if *values, err = n.saved.Array(simulation.OmegaArray, n.model.N); err != nil {
			return err
		}
	}
	return sample.Frequencies(&n.model, dst, first)
}

func (n *networkFigures) close() {
	if n.saved != nil {
		n.saved.Close()
	}
}
