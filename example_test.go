package mobgpu_test

import (
	"context"
	"fmt"
	"log"
	"math/cmplx"
	"os"

	"mobgpu"
	"mobgpu/model"
)

// A chimera on the cosine ring: the field is strong where the ring is coherent.
func Example() {
	ctx := context.Background() // a deadline or a cancellation stops Run
	m := model.New(model.CosineRing, 100_000)
	m.Epsilon = -0.8

	sim, err := mobgpu.New(ctx, m, mobgpu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer sim.Close()
	if err := sim.Run(ctx, 600, nil); err != nil {
		log.Fatal(err)
	}

	phases, field := make([]float64, m.N), make([]complex128, m.N)
	if err := sim.Phases(phases, 0); err != nil {
		log.Fatal(err)
	}
	if err := sim.Field(field, 0); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("R = %.2f\n", cmplx.Abs(sim.Order().Z))
	fmt.Printf("|U| = %.2f at the edge, %.2f in the middle\n", cmplx.Abs(field[0]), cmplx.Abs(field[m.N/2]))
	// Output:
	// R = 0.61
	// |U| = 0.78 at the edge, 0.46 in the middle
}

// A simulation goes on under other parameters, and then from a checkpoint.
func ExampleSimulation_Set() {
	ctx := context.Background()
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	sim, err := mobgpu.New(ctx, model.New(model.Global, 50_000), mobgpu.Options{})
	check(err)
	defer sim.Close()
	check(sim.Run(ctx, 200, nil))

	weaker := sim.Model()
	weaker.Epsilon, weaker.Alpha = 0.3, 0
	check(sim.Set(ctx, weaker))

	dir, err := os.MkdirTemp("", "mobgpu")
	check(err)
	defer os.RemoveAll(dir)
	check(sim.Save(dir))
	resumed, err := mobgpu.Resume(ctx, dir, mobgpu.Options{})
	check(err)
	defer resumed.Close()
	check(resumed.Run(ctx, 200, nil))

	for _, o := range []mobgpu.Order{sim.Order(), resumed.Order()} {
		fmt.Printf("R = %.2f at step %d\n", cmplx.Abs(o.Z), o.Step)
	}
	// Output:
	// R = 0.91 at step 200
	// R = 0.79 at step 400
}

// A star, whose hub is faster than its leaves. Each edge joins both ways.
func Example_network() {
	ctx := context.Background()
	star, err := model.NewGraph(4, []int32{0, 0, 0}, []int32{1, 2, 3}, nil, false)
	if err != nil {
		log.Fatal(err)
	}
	m := model.New(model.Network, star.Nodes())
	m.Wiring.Graph, m.Wiring.Normalize = star, model.Unnormalized
	m.Frequencies.Values = model.Values{3, 1, 1, 1}
	m.Order, m.Period, m.Epsilon = 4, 0.05, 0.05 // K = ε/T = 1

	sim, err := mobgpu.New(ctx, m, mobgpu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer sim.Close()
	if err := sim.Run(ctx, 2000, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("R = %.3f\n", cmplx.Abs(sim.Order().Z)) // the hub leads by π/6
	// Output:
	// R = 0.975
}
