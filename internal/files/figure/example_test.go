package figure_test

import (
	"log"

	"mobgpu/internal/files/figure"
)

func ExampleSave() {
	epsilon := []float64{0.1, 0.2, 0.3}
	panel := figure.Panel{
		X: figure.Axis{Label: "coupling ε"},
		Y: figure.Axis{Label: "order parameter R", Min: 0, Max: 1},
		Series: []figure.Series{
			{Label: "theory", X: epsilon, Y: []float64{0, 0.6, 0.8}, Colour: figure.Black},
			{
				Label: "N = 10⁵", X: epsilon, Y: []float64{0.02, 0.61, 0.79}, Err: []float64{0.01, 0.02, 0.01},
				Line: figure.NoLine, Marker: figure.Circle,
			},
		},
		Vertical: []figure.Reference{{At: 0.1, Label: "ε_{c}", Line: figure.Dotted}},
	}
	if err := figure.Save("sweep.pdf", []figure.Panel{panel}); err != nil {
		log.Fatal(err)
	}
}
