package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"unsafe"

	"mobgpu/gpu/internal/driver"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

const (
	pairBytes = int64(unsafe.Sizeof(backend.Pair{}))
	sumsBytes = int64(unsafe.Sizeof(backend.Sums{}))

	// firstWindow is the entry of the totals in which the square ring's kernels
	// keep the sum over the first oscillator's window.
	firstWindow = 1
)

// runner is a plan's memory and kernels on one GPU.
type runner struct {
	plan backend.Plan
	name string
	api  driver.API

	step, measure, prepare, sumBins driver.Function
	blocks                          int

	mutex       sync.Mutex
	context     *context // nil once closed
	broken      error    // the first failure, after which the state means nothing
	allocations []driver.Pointer
	columns     [backend.ColumnCount]driver.Pointer
	spare       columns        // the square ring's other state
	totals      driver.Pointer // a Sums before each step of a batch and after the last, or the bins
	arguments   *arguments
	slot        []backend.Sums // the host's end of a transfer of totals
	staging     []float32
}

// do runs work on the device, unless the back end has failed or is closed.
func (b *runner) do(work func() error) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.context == nil {
		return fmt.Errorf("%s: the back end is closed", b.name)
	}
	if b.broken == nil {
		if err := b.context.do(work); err != nil {
			b.broken = fmt.Errorf("%s: %w", b.name, err)
		}
	}
	return b.broken
}

// launch queues a kernel on the current state.
func (b *runner) launch(kernel driver.Function) error {
	a := b.arguments
	a.state = columns(b.columns[backend.State:])
	a.next, a.ahead, a.behind = a.state, a.state, a.state
	if b.plan.Coupling == model.SquareRing {
		a.next = b.spare
		if b.plan.Partial() {
			a.ahead, a.behind = columns(b.columns[backend.Ahead:]), columns(b.columns[backend.Behind:])
		}
	}
	return b.api.Launch(kernel, b.blocks, blockThreads, a.bytes())
}

// sum runs a kernel that adds to some totals, and fetches them.
func (b *runner) sum(kernel driver.Function, totals []backend.Pair) error {
	b.arguments.after = b.totals
	if err := b.api.Zero(b.totals, int64(len(totals))*pairBytes); err != nil {
		return err
	}
	if err := b.launch(kernel); err != nil {
		return err
	}
	err := b.api.Download(driver.Bytes(totals), b.totals)
	normalise(totals)
	return err
}

// normalise carries between the words, which the device's atomics do not.
func normalise(totals []backend.Pair) {
	for k, p := range totals {
		totals[k] = backend.Pair{p[0].Normal(), p[1].Normal()}
	}
}

func (b *runner) Measure() (sums backend.Sums, err error) {
	err = b.do(func() error {
		err := b.sum(b.measure, b.slot[0][:])
		sums = b.slot[0]
		return err
	})
	return sums, err
}

func (b *runner) SumBins(edges []int64, sums []backend.Pair) error {
	bins := len(sums)
	if bins == 0 {
		return nil
	}
	if bins > backend.MaxBins || len(edges) != bins+1 || !slices.IsSorted(edges) || edges[0] < 0 || edges[bins] > b.plan.Count {
		return fmt.Errorf("gpu: %d edges do not cut %d oscillators into %d bins", len(edges), b.plan.Count, bins)
	}
	return b.do(func() error {
		b.arguments.bins = int64(bins)
		if err := b.api.Upload(b.arguments.edges, driver.Bytes(edges)); err != nil {
			return err
		}
		return b.sum(b.sumBins, sums)
	})
}

func (b *runner) Advance(batch backend.Batch, history []backend.Sums) error {
	p := &b.plan
	switch steps := len(history); {
	case steps == 0:
		return nil
	case steps > backend.MaxBatch, steps > 1 && p.Partial():
		return fmt.Errorf("gpu: a batch of %d steps is too long", steps)
	case batch.Travel && !p.HasTravel:
		return errors.New("gpu: the plan has no columns for travel")
	}
	return b.do(func() error {
		if err := b.beginBatch(&batch, len(history)); err != nil {
			return err
		}
		for k := range int64(len(history)) {
			if err := b.queueStep(batch.Step+k, b.totals+driver.Pointer(k*sumsBytes)); err != nil {
				return err
			}
		}
		err := b.api.Download(driver.Bytes(history), b.totals+driver.Pointer(sumsBytes))
		for k := range history {
			normalise(history[k][:])
			if p.Coupling == model.SquareRing {
				history[k][firstWindow] = backend.Pair{}
			}
		}
		return err
	})
}

// beginBatch puts the totals in the first slot and zeros in those of the steps.
func (b *runner) beginBatch(batch *backend.Batch, steps int) error {
	a := b.arguments
	a.spin, a.wholeTurns, a.partTurn = b.columns[backend.Spin], 0, 0
	if batch.Travel {
		a.wholeTurns, a.partTurn = b.columns[backend.WholeTurns], b.columns[backend.PartTurn]
	}
	b.slot[0] = batch.Totals
	if b.plan.Coupling == model.SquareRing && b.plan.Partial() {
		b.slot[0][firstWindow] = batch.Window
	}
	if err := b.api.Upload(b.totals, driver.Bytes(b.slot)); err != nil {
		return err
	}
	return b.api.Zero(b.totals+driver.Pointer(sumsBytes), int64(steps)*sumsBytes)
}

// queueStep launches the step that reads one slot of totals and fills the next.
func (b *runner) queueStep(step int64, slot driver.Pointer) error {
	a := b.arguments
	a.before, a.after = slot, slot+driver.Pointer(sumsBytes)
	if b.plan.Sigma > 0 {
		a.stream = exact.NewStream(b.plan.Seed, exact.ForNoise, step)
	}
	if b.plan.Coupling != model.SquareRing {
		return b.launch(b.step)
	}
	if err := b.launch(b.prepare); err != nil {
		return err
	}
	err := b.launch(b.step)
	b.spare = a.state
	copy(b.columns[backend.State:], a.next[:])
	return err
}

func (b *runner) Close() error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	c := b.context
	if c == nil {
		return nil
	}
	b.context = nil
	err := c.do(func() (err error) {
		for _, address := range b.allocations {
			err = cmp.Or(err, b.api.Free(address))
		}
		return err
	})
	// A fault that has been reported fails every later call too, which is no news.
	if err = cmp.Or(err, c.release()); err != nil && b.broken == nil {
		return fmt.Errorf("%s: %w", b.name, err)
	}
	return nil
}
