package cpu

import (
	"fmt"
	"testing"

	"mobgpu/internal/core/backend"
	"mobgpu/model"
)

// BenchmarkStep times one thread, where the cost of a call shows and where it does not.
func BenchmarkStep(b *testing.B) {
	for _, coupling := range model.Couplings() {
		for _, n := range []int64{256, 65_536} {
			for _, order := range []int{1, 4} {
				b.Run(fmt.Sprintf("%s/n=%d/order=%d", coupling, n, order), func(b *testing.B) {
					m := model.New(coupling, n)
					m.Order, m.Epsilon = order, 0.25
					plan := backend.NewPlan(m, backend.Arithmetic{})
					machine, err := New(&plan, 1, InstructionSets()[0])
					if err != nil {
						b.Fatal(err)
					}
					defer machine.Close()
					history := plan.NewHistory(1)
					_ = machine.Measure(history[0])
					for b.Loop() {
						_ = machine.Advance(backend.Batch{Totals: history[0]}, history)
					}
				})
			}
		}
	}
}
