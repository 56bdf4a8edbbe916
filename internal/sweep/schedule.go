package sweep

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"sync"

	"mobgpu/gpu"
	"mobgpu/internal/backend"
	"mobgpu/internal/engine"
	"mobgpu/internal/host"
	"mobgpu/internal/usage"
)

const (
	// smallestAlone is the N from which a step is long enough for all the cores to
	// share it well, and runs side by side would only crowd each other's caches.
	smallestAlone = 500_000
	// workspace bounds the buffers that a run takes beyond its oscillators.
	workspace = 16 << 20
)

// scheduler shares the cores and the memory among jobs.
type scheduler struct {
	plan   *Plan
	cores  int
	memory int64 // free at the start
	gpuN   int64 // runs of this N or more go to a GPU
}

// newScheduler returns an error unless the hardware can run every job of the shard.
func newScheduler(plan *Plan, o Options) (*scheduler, error) {
	shard, _, err := o.shard(&plan.definition)
	if err != nil {
		return nil, err
	}
	s := &scheduler{plan, cmp.Or(o.Hardware.Threads, runtime.GOMAXPROCS(0)), host.FreeMemory(), math.MaxInt64}
	var largest demand
	for job := range plan.jobs() {
		if shard.owns(job) {
			d := s.demand(job)
			largest = demand{max(largest.n, d.n), max(largest.bytes, d.bytes)}
		}
	}
	switch wanted := cmp.Or(o.Hardware.Backend, engine.Auto); {
	case wanted == engine.CUDA:
		if _, err := gpu.Probe(); err != nil {
			return nil, err
		}
		s.gpuN = 0
	case wanted == engine.Auto && largest.n >= engine.SmallestForGPU:
		if _, err := gpu.Probe(); err == nil {
			s.gpuN = engine.SmallestForGPU
		}
	}
	if largest.n < s.gpuN && largest.bytes > s.memory {
		return nil, usage.Errorf("n = %d needs %s of memory in this sweep, but %s is free: lower n, or use precision 32",
			largest.n, host.Bytes(largest.bytes), host.Bytes(s.memory))
	}
	return s, nil
}

// demand is the size of a job.
type demand struct{ n, bytes int64 }

func (s *scheduler) demand(job int) demand {
	spec, _ := s.plan.spec(job) // NewPlan has checked it
	arithmetic, _ := engine.NewArithmetic(spec.Precision, spec.Update)
	layout := backend.NewPlan(spec.Model, arithmetic)
	if s.plan.Continue == "" {
		return demand{layout.N, layout.Bytes() + workspace}
	}
	// Two runs exist while one hands its state to the next, and later ones may gain frequencies.
	name := s.plan.Axes[0].Name
	layout.HasSpin = layout.HasSpin || name == "gamma" || name == "omega0"
	return demand{layout.N, 2*layout.Bytes() + workspace}
}

// threads returns the cores for one of a number of jobs. A job takes at least its
// share of half the memory, so whatever fits the cores together fits the memory too.
func (s *scheduler) threads(d demand, jobs int) int {
	if d.n >= min(smallestAlone, s.gpuN) {
		return s.cores
	}
	forMemory := math.Ceil(float64(s.cores) * 2 * float64(d.bytes) / float64(max(s.memory, 1)))
	return min(max(s.cores/jobs, int(forMemory), 1), s.cores)
}

// run starts the jobs in order, as cores come free. The first failure stops them all.
func (s *scheduler) run(ctx context.Context, jobs []int, work func(ctx context.Context, job, threads int) error) error {
	working, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	busy := make(chan struct{}, s.cores)
	var workers sync.WaitGroup
	for _, job := range jobs {
		threads := s.threads(s.demand(job), len(jobs))
		for range threads {
			busy <- struct{}{}
		}
		if working.Err() != nil {
			break
		}
		workers.Go(func() {
			if err := work(working, job, threads); err != nil {
				stop(err)
			}
			for range threads {
				<-busy
			}
		})
	}
	workers.Wait()
	return cmp.Or(ctx.Err(), context.Cause(working))
}
