package sweep

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"sync"

	"mobgpu/gpu"
	"mobgpu/internal/base/host"
	"mobgpu/internal/base/usage"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/sim/engine"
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
	plan     *Plan
	cores    int
	memory   int64           // free at the start
	gpuN     int64           // runs of this N or more go to a GPU
	hardware engine.Hardware // of every job, but for the threads
}

// newScheduler returns an error unless the hardware can run every job of the shard.
func newScheduler(plan *Plan, o Options) (*scheduler, error) {
	shard, _, err := o.shard(&plan.definition)
	if err != nil {
		return nil, err
	}
	s := &scheduler{plan, cmp.Or(o.Hardware.Threads, runtime.GOMAXPROCS(0)), host.FreeMemory(), math.MaxInt64, o.Hardware}
	var largest demand
	for job := range plan.jobs() {
		if shard.owns(job) {
			d := s.demand(job)
			largest = demand{max(largest.n, d.n), max(largest.bytes, d.bytes)}
		}
	}
	if err := s.chooseGPU(o, largest.n); err != nil {
		return nil, err
	}
	if largest.n < s.gpuN && largest.bytes > s.memory {
		var cures []string
		if plan.First.Precision != 32 && (largest.bytes+workspace)/2 <= s.memory {
			cures = append(cures, "use precision 32")
		}
		return nil, usage.Errorf("n = %d needs %s of memory in this sweep, but %s", largest.n, host.Bytes(largest.bytes), host.Shortage(s.memory, cures...))
	}
	return s, nil
}

// chooseGPU decides from which N on runs go to a GPU, and to which. Numbered shards
// take the GPUs in turn; the engine does the same for the tasks of a Slurm array.
func (s *scheduler) chooseGPU(o Options, largestN int64) error {
	wanted := cmp.Or(o.Hardware.Backend, engine.Auto)
	if wanted == engine.CPU || wanted == engine.Auto && largestN < engine.SmallestForGPU {
		return nil
	}
	driver, err := gpu.Probe()
	switch {
	case err == nil && wanted == engine.CUDA:
		s.gpuN = 0
	case err == nil:
		s.gpuN = engine.SmallestForGPU
	case wanted == engine.CUDA:
		return err
	}
	if s.hardware.Device == nil && o.Shard.Count > 1 && len(driver.Devices) > 0 {
		s.hardware.Device = new(o.Shard.Index % len(driver.Devices))
	}
	return nil
}

// demand is the size of a job.
type demand struct{ n, bytes int64 }

func (s *scheduler) demand(job int) demand {
	first := s.layout(job)
	if s.plan.Continue == "" {
		return demand{first.n, first.bytes + workspace}
	}
	// Two runs exist while one hands its state to the next. Frequencies, an order, a
	// harmonic and a force all take the most at one end of the axis.
	last := s.layout(job + (len(s.plan.Axes[0].Values)-1)*s.plan.jobs())
	return demand{first.n, 2*max(first.bytes, last.bytes) + workspace}
}

func (s *scheduler) layout(index int) demand {
	spec, _ := s.plan.spec(index) // NewPlan has checked it
	arithmetic, _ := engine.NewArithmetic(spec.Precision, spec.Update)
	m, graphBytes := withoutRandomGraph(spec.Model)
	plan := backend.NewPlan(m, arithmetic)
	return demand{plan.N, plan.Bytes() + graphBytes}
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
func (s *scheduler) run(ctx context.Context, jobs []int, work func(ctx context.Context, job int, on engine.Hardware) error) error {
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
			hardware := s.hardware
			hardware.Threads = threads
			if err := work(working, job, hardware); err != nil {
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
