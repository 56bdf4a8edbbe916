// Package pool shares numbered chunks of work among persistent goroutines, with
// a hand-over cheap enough to use once a step.
//
// Each worker has its own stretch of the chunks, which keeps them in its cache,
// and helps the others when that is done, so a slow core holds nobody up. Helpers
// start from the far end, so that much the same chunks change hands every time:
// between cores that share no cache, moving a chunk costs more than computing it.
package pool

import (
	"runtime"
	"sync"
	"sync/atomic"

	"mobgpu/internal/base/parallel"
)

const (
	spinsPerYield = 2000
	yieldsToSleep = 200 // a few hundred microseconds
	// A caller from C is tied to its thread, and a yield then costs two switches of threads.
	spinsBeforeYield = 50 * spinsPerYield
	gateOpen         = 1 << 32
)

// Pool is a team of workers. The caller of Run is worker 0.
type Pool struct {
	workers []worker
	stopped sync.WaitGroup
	panics  parallel.Relay

	// These are written only while the gate is shut and no worker is inside.
	job       func(worker, chunk int)
	chunks    int
	backwards bool

	round atomic.Int64 // counts the calls of Run, and is negative after Close
	gate  atomic.Int64 // gateOpen, plus the number of workers inside
}

type worker struct {
	taken  atomic.Int64 // from this worker's stretch: the back's count above the front's
	asleep atomic.Bool
	wake   chan struct{}
	_      [104]byte // no two workers share a pair of cache lines
}

// New starts a pool of size workers.
func New(size int) *Pool {
	p := &Pool{workers: make([]worker, size)}
	for id := 1; id < size; id++ {
		p.workers[id].wake = make(chan struct{}, 1)
		p.stopped.Go(func() { p.serve(id) })
	}
	return p
}

// Run calls job once for each chunk, and returns when all are done. Backwards,
// most of each stretch is reversed, to start with what the last run left in the cache.
func (p *Pool) Run(chunks int, backwards bool, job func(worker, chunk int)) {
	if len(p.workers) == 1 && chunks == 1 {
		job(0, 0)
		return
	}
	p.job, p.chunks, p.backwards = job, chunks, backwards
	for id := range p.workers {
		p.workers[id].taken.Store(0)
	}
	p.gate.Store(gateOpen)
	p.announce(p.round.Load() + 1)
	p.work(0)
	p.gate.Add(-gateOpen)
	for spins := 1; p.gate.Load() != 0; spins++ {
		if spins > spinsBeforeYield && spins%spinsPerYield == 0 {
			runtime.Gosched()
		}
	}
	p.panics.Raise()
}

// Close stops the workers.
func (p *Pool) Close() {
	p.announce(-1)
	p.stopped.Wait()
}

func (p *Pool) announce(round int64) {
	p.round.Store(round)
	for id := 1; id < len(p.workers); id++ {
		if w := &p.workers[id]; w.asleep.Load() {
			select {
			case w.wake <- struct{}{}:
			default:
			}
		}
	}
}

func (p *Pool) serve(id int) {
	for round := p.await(id, 0); round > 0; round = p.await(id, round) {
		for gate := p.gate.Load(); gate >= gateOpen; gate = p.gate.Load() {
			if p.gate.CompareAndSwap(gate, gate+1) {
				p.work(id)
				p.gate.Add(-1)
				break
			}
		}
	}
}

// await returns the round after seen. It spins at first, then sleeps.
func (p *Pool) await(id int, seen int64) int64 {
	w := &p.workers[id]
	for spins := 1; p.round.Load() == seen; spins++ {
		switch {
		case spins > spinsPerYield*yieldsToSleep:
			w.asleep.Store(true)
			if p.round.Load() == seen {
				<-w.wake
			}
			w.asleep.Store(false)
		case spins%spinsPerYield == 0:
			runtime.Gosched()
		}
	}
	return p.round.Load()
}

func (p *Pool) work(id int) {
	defer p.panics.Catch()
	size := len(p.workers)
	for turn := range size {
		owner := (id + turn) % size
		first := p.chunks * owner / size
		count := p.chunks*(owner+1)/size - first
		for {
			n, ok := p.workers[owner].take(count, turn == 0)
			if !ok {
				break
			}
			if private := count - count/4; p.backwards && n < private {
				n = private - 1 - n
			}
			p.job(id, first+n)
		}
	}
}

// take claims a place among count: from the front for the owner, else from the back.
func (w *worker) take(count int, owner bool) (n int, ok bool) {
	for {
		taken := w.taken.Load()
		front, back := int(int32(taken)), int(taken>>32)
		switch {
		case front+back >= count:
			return 0, false
		case owner && w.taken.CompareAndSwap(taken, taken+1):
			return front, true
		case !owner && w.taken.CompareAndSwap(taken, taken+1<<32):
			return count - 1 - back, true
		}
	}
}
