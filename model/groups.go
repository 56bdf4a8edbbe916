package model

import (
	"cmp"
	"fmt"
	"slices"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
)

// Groups couples up to [MaxGroups] populations through a matrix: see [GroupSet].
const Groups Coupling = "groups"

// MaxGroups is the most groups in a model.
const MaxGroups = 1024

const defaultGroups = 3

// GroupSet describes the populations of the coupling [Groups]. Each list may be nil, and
// those that are not must agree on the number of groups. Copies of a model share its set,
// so give a copy a new one rather than write to it.
type GroupSet struct {
	// Without a Matrix, every group is felt by its share of N, as under [Global].
	Populations
	Sizes []int64 `json:"sizes,omitempty"` // nil for equal ones
	// These give each group its own frequencies, in place of those of [Frequencies].
	Omega0 []float64 `json:"omega0,omitempty"`
	Gamma  []float64 `json:"gamma,omitempty"`
}

var groups = definition{
	coupling:    Groups,
	alpha:       global.alpha,
	setDefaults: global.setDefaults,
	parameters:  groupParameters,
	validate:    func(m Model) error { return m.groupSet().validate(m.N) },
	geometry:    func(m Model) Geometry { return Geometry{Groups: m.groupSet().sizes(m.N)} },
	populations: func(m Model) *Populations { return m.groupSet().populations(m.N) },
	bands:       groupBands,
}

func (m Model) groupSet() GroupSet { return *cmp.Or(m.Groups, &GroupSet{}) }

func groupParameters(m *Model) param.List {
	// changed returns a set that no other model shares.
	changed := func() *GroupSet {
		m.Groups = new(m.groupSet())
		return m.Groups
	}
	g := m.groupSet()
	var total int64
	for _, size := range g.Sizes {
		total += min(max(size, 1), maxN)
	}
	list := param.List{
		{
			Name: "matrix", Unused: g.Matrix == nil, Default: "each group's share of N",
			Value: param.Table(g.Matrix, func(rows [][]float64) { changed().Matrix = rows }, param.ParseNumber, maxWeight, MaxGroups*MaxGroups),
			Help:  "row a says how strongly group a feels each group: a `FILE`, or as in \"1,0.5;0.5,1\"",
		},
		{
			Name: "lags", Unused: g.Lags == nil, Default: "none",
			Value: param.Table(g.Lags, func(rows [][]float64) { changed().Lags = rows }, param.ParseAngle, maxScale, MaxGroups*MaxGroups),
			Help:  "phase lags in radians, added to α: a `FILE` or rows, as for --matrix",
		},
		{
			Name: "sizes", Symbol: "sizes", FollowsN: true, Oscillators: total,
			Value: param.Counts(g.sizes(m.N), func(sizes []int64) { changed().Sizes = sizes }),
			Help:  "`LIST` of the groups' sizes, as in 300,700", Default: fmt.Sprintf("equal; %d groups if no flag says how many", defaultGroups),
		},
	}
	for _, p := range m.Frequencies.parameters() {
		switch p.Name {
		case "omega0":
			p.Plain = p.Plain && g.Omega0 == nil
			list = append(list, p.ForEach("group", g.Omega0, func(each []float64) { changed().Omega0 = each }))
		case "gamma":
			list = append(list, p.ForEach("group", g.Gamma, func(each []float64) { changed().Gamma = each }))
		}
	}
	return list
}

// lengths lists how many groups each part describes, or 0.
func (g GroupSet) lengths() (names []string, lengths []int) {
	return []string{"matrix", "sizes", "lags", "omega0", "gamma"},
		[]int{len(g.Matrix), len(g.Sizes), len(g.Lags), len(g.Omega0), len(g.Gamma)}
}

func (g GroupSet) count(n int64) int {
	_, lengths := g.lengths()
	return cmp.Or(cmp.Or(lengths...), int(min(max(n, 1), defaultGroups)))
}

func (g GroupSet) sizes(n int64) []int64 {
	if len(g.Sizes) > 0 {
		return slices.Clone(g.Sizes)
	}
	count := int64(g.count(n))
	sizes := make([]int64, count)
	for a := range count {
		sizes[a] = (a+1)*n/count - a*n/count
	}
	return sizes
}

func (g GroupSet) populations(n int64) *Populations {
	if len(g.Lags) == 0 {
		g.Lags = nil
	}
	if len(g.Matrix) == 0 {
		var shares []float64
		for _, size := range g.sizes(n) {
			shares = append(shares, float64(size)/float64(n))
		}
		g.Matrix = slices.Repeat([][]float64{shares}, len(shares))
	}
	return &g.Populations
}

func groupBands(m Model) (bands []Band) {
	g, edges := m.groupSet(), m.Geometry().Edges()
	for a := range len(edges) - 1 {
		band := Band{edges[a], edges[a+1], m.Frequencies.Omega0, m.Frequencies.Gamma}
		if len(g.Omega0) > 0 {
			band.Omega0 = g.Omega0[a]
		}
		if len(g.Gamma) > 0 {
			band.Gamma = g.Gamma[a]
		}
		bands = append(bands, band)
	}
	return bands
}

func (g GroupSet) validate(n int64) error {
	if err := cmp.Or(checkSquare("matrix", g.Matrix), checkSquare("lags", g.Lags)); err != nil {
		return err
	}
	count := g.count(n)
	names, lengths := g.lengths()
	for i, length := range lengths {
		if length != 0 && length != count {
			return usage.Errorf("%s is for %d groups, but %s is for %d: they must agree", names[slices.Index(lengths, count)], count, names[i], length)
		}
	}
	switch {
	case count > MaxGroups:
		return usage.Errorf("there are %d groups: there can be at most %d", count, MaxGroups)
	case len(g.Sizes) == 0 && n < int64(count):
		return usage.Errorf("n is %d: %d groups need at least as many oscillators", n, count)
	}
	var total int64
	for a, size := range g.Sizes {
		if err := param.Count(&size, 1, maxN).Check(fmt.Sprintf("the size of group %d", a+1)); err != nil {
			return err
		}
		total += size
	}
	if len(g.Sizes) > 0 && total != n {
		return usage.Errorf("the sizes add up to %d, but n is %d: they must agree", total, n)
	}
	return nil
}

func checkSquare(name string, rows [][]float64) error {
	for a, row := range rows {
		if len(row) != len(rows) {
			return usage.Errorf("%s is not square: row %d of %d has %d entries, and needs one for each group", name, a+1, len(rows), len(row))
		}
	}
	return nil
}
