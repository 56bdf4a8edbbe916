package runplot

import (
	"math"

	"mobgpu/internal/files/figure"
)

// maxPoints is the largest N at which every oscillator gets a dot of its own.
const maxPoints = 4096

// position returns where index j lies on the horizontal axis: x = 2πj/N − π on a
// ring, and j itself otherwise.
func (r Run) position(j float64) float64 {
	if r.Ring {
		return 2*math.Pi*j/float64(r.N) - math.Pi
	}
	return j
}

// centres returns the positions of the middles of so many equal columns.
func (r Run) centres(columns int) []float64 {
	centres := make([]float64, columns)
	for i := range centres {
		centres[i] = r.position((float64(i)+0.5)*float64(r.N)/float64(columns) - 0.5)
	}
	return centres
}

// positionPanel returns an empty panel whose horizontal axis runs over the oscillators.
func (r Run) positionPanel(y figure.Axis) figure.Panel {
	panel := figure.Panel{Y: y}
	if r.Ring {
		panel.X = figure.Axis{Label: "position x", Min: -math.Pi, Max: math.Pi, Pi: true}
	} else {
		panel.X = figure.Axis{Label: "oscillator j", Min: -0.5, Max: float64(r.N) - 0.5, Whole: true}
		if r.N > maxPoints {
			panel.X.Max = float64(r.N) // for the sake of the last tick
		}
	}
	if r.hasTwoGroups() {
		panel.Vertical = []figure.Reference{{At: float64(r.N1) - 0.5, Label: "group 1  |  group 2", Line: figure.Dashed}}
	}
	return panel
}

// curves shows a profile, coloured by group. A column that straddles the groups
// would belong to neither, and is left out unless it is all that one has.
func (r Run) curves(profile envelope) []figure.Series {
	columns := len(profile)
	x := r.centres(columns)
	if !r.hasTwoGroups() {
		return []figure.Series{profile.series(x)}
	}
	boundary := float64(r.N1) / float64(r.N) * float64(columns)
	end, start := max(int(boundary), 1), min(int(math.Ceil(boundary)), columns-1)
	first, second := profile[:end].series(x[:end]), profile[start:].series(x[start:])
	first.Colour, second.Colour = groupColours[0], groupColours[1]
	return []figure.Series{first, second}
}

// dots shows one value for each oscillator, coloured by group.
func (r Run) dots(values []float64) []figure.Series {
	x := r.centres(len(values))
	group := func(i int, from, to int64) figure.Series {
		return figure.Series{X: x[from:to], Y: values[from:to], Line: figure.NoLine, Marker: figure.Dot, Colour: groupColours[i]}
	}
	if r.hasTwoGroups() {
		return []figure.Series{group(0, 0, r.N1), group(1, r.N1, r.N)}
	}
	return []figure.Series{group(0, 0, r.N)}
}
