// Package engine runs a model on a back end: it chooses the hardware, loads the
// state, steps it, joins the ranks of a cluster, and reads results out.
//
// With several ranks, each makes the same calls in the same order.
package engine

import (
	"cmp"
	"context"
	"fmt"

	"mobgpu/internal/base/host"
	"mobgpu/internal/base/usage"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/sim/cluster"
	"mobgpu/model"
)

// Config is all that an [Engine] is made from.
type Config struct {
	Model      model.Model
	Arithmetic backend.Arithmetic
	Hardware   Hardware
	Travel     bool         // keep what mean velocities need
	Comm       cluster.Comm // nil for a single process
}

// Engine is one rank's part of a simulation.
type Engine struct {
	model   model.Model
	plan    backend.Plan
	comm    cluster.Comm
	place   cluster.Place
	backend backend.Backend
	choice  Choice
	threads int
	ranks   *ranks // nil for a single process

	batch   backend.Batch // describes the present state
	history []backend.Sums
	omega   []float64 // given frequencies, if velocities will need them after their source is gone
}

// Open chooses a back end and allocates. [Engine.Start] or [Engine.Restore] comes next.
func Open(c Config) (*Engine, error) {
	if err := cmp.Or(c.Model.Validate(), c.Hardware.Validate()); err != nil {
		return nil, err
	}
	e := &Engine{model: c.Model, plan: backend.NewPlan(c.Model, c.Arithmetic), comm: c.Comm}
	if e.comm == nil {
		e.comm = cluster.Alone{}
	}
	e.place = e.comm.Place()
	e.threads = cmp.Or(c.Hardware.Threads, e.place.Cores)
	e.plan.HasTravel = c.Travel
	e.plan = share(e.plan, e.place.Rank, e.place.Size)
	if err := e.choose(c.Hardware); err != nil {
		return nil, err
	}
	if e.place.Size > 1 {
		e.ranks = newRanks(e)
	}
	e.history = make([]backend.Sums, e.batchSize())

	// No rank fills its memory until all have seen how much is free: this waits for them.
	if err := e.shareFallbacks(); err != nil {
		e.Close()
		return nil, err
	}
	return e, nil
}

// checkMemory refuses a range that the host cannot hold.
func (e *Engine) checkMemory() error {
	const negligible, overhead = 16 << 20, 48 << 20 // the latter for each process
	processes := int64(e.place.NodeSize)
	need := func(p *backend.Plan) int64 {
		bytes := p.Bytes()
		if p.HasTravel {
			bytes += 8 * e.keptFrequencies()
		}
		if bytes *= processes; bytes < negligible {
			return 0
		}
		return bytes + bytes/32 + overhead*processes
	}
	if need(&e.plan) == 0 {
		return nil
	}
	free := host.FreeMemory()
	fits := func(p *backend.Plan) bool { return need(p) <= free }
	if fits(&e.plan) {
		return nil
	}
	cures := append(e.plan.Savings(fits), "spread the run over more machines")
	return usage.Errorf("n = %d needs %s of memory on this machine, but %s", e.plan.N, host.Bytes(need(&e.plan)), host.Shortage(free, cures...))
}

// batchSize is the number of steps that takes some tens of milliseconds: long
// enough to hide the cost of a call, short enough to answer an interrupt.
func (e *Engine) batchSize() int64 {
	updates := int64(1 << 24)
	if e.choice.Backend == CUDA && e.ranks == nil { // ranks must agree, whatever they run on
		updates = 1 << 29
	}
	return min(max(updates*int64(e.place.Size)/e.plan.N, 1), backend.MaxBatch)
}

// Advance takes one batch of at most limit steps, and at least one. It returns the
// totals after each, which are valid until the next call. With travel, the steps
// count towards [Engine.Velocities].
func (e *Engine) Advance(limit int64, travel bool) ([]backend.Sums, error) {
	history := e.history[:min(limit, int64(len(e.history)))]
	e.batch.Travel = travel
	if e.ranks != nil {
		return history, e.ranks.advance(history)
	}
	if err := e.backend.Advance(e.batch, history); err != nil {
		return nil, fmt.Errorf("after step %d: %w", e.batch.Step, err)
	}
	e.batch.Step += int64(len(history))
	e.batch.Totals = history[len(history)-1]
	return history, nil
}

// Run takes the given number of steps in a single process, calling observe, if
// it is not nil, after each. If ctx ends first, it stops between two steps.
func (e *Engine) Run(ctx context.Context, steps int64, observe func(Order)) error {
	for steps > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		history, err := e.Advance(steps, false)
		if err != nil {
			return err
		}
		steps -= int64(len(history))
		for i := 0; observe != nil && i < len(history); i++ {
			observe(e.OrderOf(e.Step()-int64(len(history)-1-i), &history[i]))
		}
	}
	return nil
}

// Step returns the number of steps taken.
func (e *Engine) Step() int64 { return e.batch.Step }

// Plan returns this rank's plan.
func (e *Engine) Plan() *backend.Plan { return &e.plan }

// Choice says what this rank runs on.
func (e *Engine) Choice() Choice { return e.choice }

// Close frees the back end. It may be called again.
func (e *Engine) Close() error {
	b := e.backend
	e.backend = closed{}
	return b.Close()
}
