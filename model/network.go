package model

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"mobgpu/internal/base/graph"
	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
)

// Network couples the nodes of a graph: U_j = Σ_m A_jm·z_m / s_j. See [Wiring].
const Network Coupling = "network"

// maxField bounds |U|, which keeps the square of a drive finite in float32.
const maxField = 1e12

// Wiring describes a network.
type Wiring struct {
	Random RandomGraph `json:"random"`
	// Graph, if set, gives the edges outright, and Random is ignored.
	Graph     *Graph        `json:"graph,omitempty"`
	Normalize Normalization `json:"normalize"`
}

// Normalization chooses the divisor s_j, given the strengths k_j = Σ_m |A_jm|.
type Normalization string

// The normalizations.
const (
	ByMean       Normalization = "mean"   // the mean of k
	ByDegree     Normalization = "degree" // k_j
	ByN          Normalization = "n"
	Unnormalized Normalization = "none"
)

// GraphKind names a family of random graphs.
type GraphKind string

// The random graphs. K is [RandomGraph.Degree].
const (
	// ErdosRenyi joins each pair of nodes with the probability K/(N − 1).
	ErdosRenyi GraphKind = "er"
	// WattsStrogatz joins each node to K/2 on each side round a ring, and then moves the
	// far end of each edge to a random node, with the probability [RandomGraph.Rewiring].
	WattsStrogatz GraphKind = "ws"
	// BarabasiAlbert starts from a star of K edges, and joins each later node to K
	// earlier ones, drawn in proportion to their degrees.
	BarabasiAlbert GraphKind = "ba"
)

// RandomGraph is a graph that follows from N and the seed. It has no loop, and no edge twice.
type RandomGraph struct {
	Kind     GraphKind `json:"kind"`
	Degree   float64   `json:"degree"`
	Rewiring float64   `json:"rewiring,omitempty"`
	Directed bool      `json:"directed,omitempty"` // for ErdosRenyi: each way of a pair is drawn apart
}

const defaultDegree = 10

var network = definition{
	coupling: Network,
	alpha:    "0",
	setDefaults: func(m *Model) {
		global.setDefaults(m)
		m.Frequencies.Sampling = Random
		m.Wiring = Wiring{Random: RandomGraph{Kind: ErdosRenyi, Degree: float64(min(defaultDegree, max(m.N-1, 0)))}, Normalize: ByMean}
	},
	parameters: networkParameters,
	validate:   func(m Model) error { return m.Wiring.validate(m.N) },
	geometry:   func(Model) Geometry { return Geometry{IsGraph: true} },
}

func networkParameters(m *Model) param.List {
	w := &m.Wiring
	edges := param.Parameter{
		Name: "graph", Symbol: "graph", Value: graphValue{w},
		Help: "a `FILE` with an edge list or a matrix; or er:K or ws:K:P, of mean degree K; or ba:M, with M edges a node",
	}
	direction := param.Parameter{
		Name: "directed", Value: param.Toggle(&w.Random.Directed),
		Help: "an edge \"a b\" lets b feel a, and not a feel b",
	}
	if w.Graph != nil { // its reader has heeded the flag
		edges.Oscillators, direction.Value = w.Graph.Nodes(), param.Toggle(new(w.Graph.outline.Directed))
	} else if w.Random.Kind != ErdosRenyi {
		direction.Idle = fmt.Sprintf("with --graph %s, which is undirected", w.Random)
	}
	return param.List{edges, direction, {
		Name: "normalize", Symbol: "normalization", Plain: w.Normalize == ByMean,
		Value: param.Choice(&w.Normalize, "normalization", ByMean, ByDegree, ByN, Unnormalized),
		Help:  "divide each node's sum by the mean strength, its own, N or 1: `mean|degree|n|none`",
	}}
}

func (w Wiring) validate(n int64) error {
	switch g := w.Graph; {
	case n > graph.MaxNodes:
		return usage.Errorf("n is %d: a network has at most %d nodes", n, graph.MaxNodes)
	case g == nil:
		return w.Random.validate(n)
	case g.edges == nil:
		return usage.Errorf("the graph has no edges with it, as after reading JSON: make it with NewGraph")
	case g.Nodes() != n:
		return usage.Errorf("the graph has %d nodes, but n is %d: they must agree", g.Nodes(), n)
	case w.Normalize != ByN && w.Normalize != Unnormalized:
		return nil
	}
	limit := maxField
	if w.Normalize == ByN {
		limit *= float64(n)
	}
	for j := range n {
		if strength := w.Graph.edges.Strength(j); strength > limit {
			return usage.Errorf("the weights of node %s add up to %g, above %g: scale them down, or use normalize mean", w.Graph.edges.Name(j), strength, limit)
		}
	}
	return nil
}

func (r RandomGraph) validate(n int64) error {
	whole := r.Degree == float64(int64(r.Degree))
	switch {
	case r.Kind != ErdosRenyi && r.Kind != WattsStrogatz && r.Kind != BarabasiAlbert:
		return usage.Errorf("unknown graph %q: use %s", r.Kind, graphNames)
	case !(r.Degree >= 0 && r.Degree <= float64(n-1)):
		return usage.Errorf("the graph %s needs a degree from 0 to n − 1, which is %d: lower it, or raise n", r, n-1)
	case r.Kind == WattsStrogatz && (!whole || int64(r.Degree)%2 != 0):
		return usage.Errorf("the graph %s needs an even degree, as half of a node's neighbours lie on each side", r)
	case r.Kind == BarabasiAlbert && (!whole || r.Degree < 1):
		return usage.Errorf("the graph %s needs a whole number of edges for each node, at least 1", r)
	case r.Kind != ErdosRenyi && r.Directed:
		return usage.Errorf("the graph %s cannot be directed: use er:K, or give the edges", r)
	}
	return param.CheckRange("the probability of rewiring", r.Rewiring, 0, 1)
}

// ExpectedEdges returns the mean number of edges among n nodes.
func (r RandomGraph) ExpectedEdges(n int64) float64 {
	switch {
	case r.Kind == BarabasiAlbert:
		return (float64(n) - r.Degree) * r.Degree
	case r.Directed:
		return float64(n) * r.Degree
	}
	return float64(n) * r.Degree / 2
}

// String returns the graph as the command line spells it.
func (r RandomGraph) String() string {
	text := string(r.Kind) + ":" + strconv.FormatFloat(r.Degree, 'g', -1, 64)
	if r.Kind == WattsStrogatz {
		text += ":" + strconv.FormatFloat(r.Rewiring, 'g', -1, 64)
	}
	return text
}

const graphNames = "er:K, ws:K:P or ba:M"

// graphValue is the parameter that gives a network its graph.
type graphValue struct{ w *Wiring }

func (graphValue) Check(string) error { return nil }

func (v graphValue) Get() any {
	if v.w.Graph != nil {
		return nil
	}
	return v.w.Random.String()
}

func (v graphValue) Set(text string) error {
	name, rest, _ := strings.Cut(text, ":")
	numbers, err := param.ParseList(param.ParseNumber)(strings.ReplaceAll(rest, ":", ","))
	if want := map[GraphKind]int{ErdosRenyi: 1, WattsStrogatz: 2, BarabasiAlbert: 1}[GraphKind(name)]; err != nil || len(numbers) != want {
		return errors.New("expected " + graphNames)
	}
	v.w.Graph, v.w.Random = nil, RandomGraph{GraphKind(name), numbers[0], append(numbers, 0)[1], v.w.Random.Directed}
	return nil
}

func (v graphValue) SetGraph(edges *graph.Graph) { v.w.Graph = graphOf(edges) }

func (v graphValue) Graph() *graph.Graph {
	if v.w.Graph == nil {
		return nil
	}
	return v.w.Graph.edges
}
