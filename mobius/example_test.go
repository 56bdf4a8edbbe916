package mobius_test

import (
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"mobgpu/mobius"
)

func Example() {
	m, err := mobius.New(0.4, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("phase 0 goes to %.6f\n", m.ApplyAtan2(0))
	fmt.Printf("rotation number %.7f\n", m.RotationNumber())
	// Output:
	// phase 0 goes to 0.459974
	// rotation number 0.0931111
}

// The Adler equation with λ = ½ locks at sin φ = ½.
func ExampleAdler() {
	m, err := mobius.Adler(1, 0.5, 0, 2)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range m.FixedPoints() {
		fmt.Printf("φ = %.0f°, multiplier %.4f\n", cmplx.Phase(p.Z)*180/math.Pi, real(p.Multiplier))
	}
	// Output:
	// φ = 30°, multiplier 0.1769
	// φ = 150°, multiplier 5.6522
}

func ExampleHomographic() {
	m, err := mobius.Homographic(3, 2) // x → 3 − 2/x
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("4 goes to %.6f\n", math.Tan(m.ApplyTan(2*math.Atan(4))/2))
	// Output: 4 goes to 2.500000
}

// Two kicks and a turn come to one map, whatever the number of oscillators.
func ExampleReduce() {
	kick, err := mobius.New(0.5, 0)
	if err != nil {
		log.Fatal(err)
	}
	turn, err := mobius.New(0, 1)
	if err != nil {
		log.Fatal(err)
	}
	total := mobius.Reduce(kick, kick, turn)
	fmt.Printf("|Q| = %.3f, Ψ = %.3f\n", cmplx.Abs(total.Q()), total.Psi())
	// Output: |Q| = 0.800, Ψ = 1.000
}

func ExampleCrossRatio() {
	ratio, err := mobius.CrossRatio(1, 1i, -1, -1i)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(real(ratio))
	// Output: 2
}
