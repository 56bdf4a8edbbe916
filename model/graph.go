package model

import (
	"encoding/json"

	"mobgpu/internal/base/graph"
)

// Graph is a network given outright. It never changes, so models may share one.
type Graph struct {
	outline graphOutline
	edges   *graph.Graph // nil if it came from JSON
}

// graphOutline is what JSON holds of a graph, as its edges may be many.
type graphOutline struct {
	SHA256   string `json:"sha256"`
	Nodes    int64  `json:"nodes"`
	Edges    int64  `json:"edges"`
	Directed bool   `json:"directed"`
}

// NewGraph returns the graph of n nodes, numbered from 0, in which to[k] feels from[k] with
// weights[k] or, if those are nil, with 1. Unless it is directed, from[k] feels to[k] alike.
// An edge that is listed twice counts once, and must have one weight.
func NewGraph(n int64, from, to []int32, weights []float64, directed bool) (*Graph, error) {
	edges, err := graph.FromEdges(n, graph.Edges{From: from, To: to, Weights: weights}, directed)
	if err != nil {
		return nil, err
	}
	return graphOf(edges), nil
}

func graphOf(edges *graph.Graph) *Graph {
	if edges == nil {
		return &Graph{}
	}
	return &Graph{graphOutline{Nodes: edges.Nodes(), Edges: edges.Edges(), Directed: edges.Directed()}, edges}
}

// Nodes returns the number of nodes, which a model's N must equal.
func (g *Graph) Nodes() int64 { return g.outline.Nodes }

// Edges returns the number of edges. An undirected one counts once.
func (g *Graph) Edges() int64 { return g.outline.Edges }

// SHA256 returns a digest of the edges, in whatever order they were listed.
func (g *Graph) SHA256() string {
	if g.edges == nil {
		return g.outline.SHA256
	}
	return g.edges.Digest()
}

// MarshalJSON gives the sizes, and a digest in place of the edges.
func (g *Graph) MarshalJSON() ([]byte, error) {
	outline := g.outline
	outline.SHA256 = g.SHA256()
	return json.Marshal(outline)
}

// UnmarshalJSON reads what [Graph.MarshalJSON] wrote. The edges must be supplied again.
func (g *Graph) UnmarshalJSON(text []byte) error {
	*g = Graph{}
	return json.Unmarshal(text, &g.outline)
}
