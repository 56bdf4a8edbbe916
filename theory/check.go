package theory

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
)

// ErrNoChimera is returned, wrapped, when the parameters are valid but no
// stationary chimera is found. Test for it with [errors.Is].
var ErrNoChimera = errors.New("theory: no stationary chimera found")

const (
	maxCoupling = 1000
	maxWeight   = 1e6 // of p and B
	// discSlack admits order parameters that rounding took past the circle.
	discSlack = 1e-9
)

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func checkFinite(name string, x float64) error {
	if !finite(x) {
		return fmt.Errorf("theory: %s is %v; give a finite number", name, x)
	}
	return nil
}

func checkNotNegative(name string, x float64) error {
	if x < 0 {
		return fmt.Errorf("theory: %s is %v; give 0 or more", name, x)
	}
	return checkFinite(name, x)
}

func checkBetween(name string, x, low, high float64) error {
	if !(low <= x && x <= high) {
		return fmt.Errorf("theory: %s is %v; give a number from %v to %v", name, x, low, high)
	}
	return nil
}

func checkCoupling(name string, epsilon float64) error {
	return checkBetween(name, epsilon, -maxCoupling, maxCoupling)
}

func checkKick(epsilon, alpha float64) error {
	return cmp.Or(checkCoupling("epsilon", epsilon), checkFinite("alpha", alpha))
}

func checkCouplingRange(from, to float64) error {
	if from >= to {
		return fmt.Errorf("theory: the range of epsilon from %v to %v is empty; give from < to", from, to)
	}
	return cmp.Or(checkCoupling("the lower end of epsilon", from), checkCoupling("the upper end of epsilon", to))
}

func checkOrder(values ...complex128) error {
	for _, z := range values {
		if !(cmplx.Abs(z) <= 1+discSlack) {
			return fmt.Errorf("theory: an order parameter is %v; give one with |Z| ≤ 1", z)
		}
	}
	return nil
}
