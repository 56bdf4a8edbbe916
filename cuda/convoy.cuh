// A convoy: many small runs in one launch, each in a block of its own for many steps.
//
// A block does in turn what the launches of a general step would, with a barrier in place of
// each launch's end. Its arguments lie in shared memory. The square ring's field is always stored.

#pragma once

#include "cosine.cuh"
#include "loops.cuh"
#include "populations.cuh"
#include "window.cuh"

enum : int64 { kGroupsField, kCosineField, kWindowField };

// What one block does. gpu/passenger.go mirrors it.
template <class T>
struct Job {
  Arguments<T> passes[kMaxPasses];  // as for the first step
  int64 field, steps, pass_count;
  int64 moves, direct;  // unless it moves, the last pass is a trial too
  // A slot holds a pass's sums. The first pass's bins, if it has any, are summed after each step.
  int64 slot_length, first_bin;
  Total *totals, *history, *trials;  // one slot before the steps; zeros for each step; and for each trial
  const double* forces;              // for each pass of each step, or null if they never change
};

template <class T>
struct Convoy {
  const Job<T>* jobs;
};

// Held to the registers of two blocks, float64 would spill on some architectures.
template <class T>
constexpr int kResidentRuns = sizeof(T) == 8 ? 1 : 2;

// Reads one oscillator from columns that the kernel also writes, which the read-only cache must not serve.
template <class Update, class T = typename Update::Real>
struct Rewritten {
  using Real = T;

  static DEVICE Complex<T> z(Columns<T> from, int64 i) {
    if (!Update::kRational && !from.im) return cos_sin(from.re[i]);
    return {from.re[i], from.im[i]};
  }
};

// The windows of a ring that is one stretch.
template <class T>
struct WholeSlide : Slide<Rewritten<Rational<T>>> {
  static DEVICE Subtotal first_share(const Arguments<T>& a) {
    Subtotal sum{};
    ROLLED for (int k = int(threadIdx.x) - int(a.lag); k < int(a.lead); k += kBlock) {
      sum += fixed(Rewritten<Rational<T>>::z(a.source, k < 0 ? k + a.count : k));
    }
    return sum;
  }

  DEVICE explicit WholeSlide(const Arguments<T>& a) : Slide<Rewritten<Rational<T>>>(a, first_share(a)) {}
};

// A run has few tiles, so its offsets are read for each, and take no registers in between.
template <class Update, class T = typename Update::Real>
struct BriefCosine : Cosine<Update> {
  using Cosine<Update>::Cosine;
  DEVICE Points<T> locate(const Arguments<T>& a, int64 i) const { return Cosine<Update>(a).locate(a, i); }
};

// A `Part` that is known only as the kernel runs.
struct AnyPart {
  bool last, direct;
  static constexpr bool in_convoy = true;
};

template <class T>
DEVICE void copy_job(Job<T>& to, const Job<T>& from) {
  ROLLED for (uint32 k = threadIdx.x; k < sizeof to / sizeof(uint64); k += kBlock) {
    reinterpret_cast<uint64*>(&to)[k] = reinterpret_cast<const uint64*>(&from)[k];
  }
}

// Brings a pass's arguments up to date, as the host would for a launch.
template <class T>
DEVICE void begin_pass(Job<T>& job, int step, int number) {
  constexpr int kForces = kMaxKicks * kMaxNodes * 2;
  Arguments<T>& a = job.passes[number];
  uint32 k = thread_here();
  if (k < kForces && job.forces) {
    uint32 kick = k / (2 * kMaxNodes), node = k / 2 % kMaxNodes;
    double force = job.forces[(step * job.pass_count + number) * kForces + k];
    a.forces[kick][node][k % 2] = force, a.rounded_forces[kick][node][k % 2].value = T(force);
  }
  if (k == kWarp) {
    Total*& next = number + 1 < job.pass_count ? job.trials : job.history;
    a.before = job.totals, a.after = job.totals = next;
    next += job.slot_length;
    if (step > 0 && ++a.stream.counter[0] == 0) ++a.stream.counter[1];
  }
}

template <class Update, class T>
DEVICE void take_pass(const Job<T>& job, int number) {
  const Arguments<T>& a = job.passes[number];
  if (a.kicks > 0) {
    if (job.field == kWindowField) store_drives<WholeSlide<T>>(a);
    else mix<kBlock>(a);
    __syncthreads();
  }
  AnyPart part{job.moves && number + 1 == job.pass_count, job.direct != 0};
  if (job.field == kGroupsField) pass<Update, Groups<Update>>(a, part);
  else if (job.field == kCosineField) pass<Update, BriefCosine<Update>>(a, part);
  else pass<Update, Stored<Update>>(a, part);
}

template <class Update, class T>
DEVICE void convoy(const Convoy<T>& c) {
  Job<T>& job = shared<Job<T>>();
  copy_job(job, c.jobs[blockIdx.x]);
  __syncthreads();
  ROLLED for (int step = 0; step < job.steps; ++step) {
    ROLLED for (int number = 0; number < job.pass_count; ++number) {
      begin_pass(job, step, number);
      __syncthreads();
      take_pass<Update>(job, number);
      __syncthreads();
    }
    if (job.passes[0].bins > 0) {
      add_bins<Rewritten<Update>>(job.passes[0], (job.pass_count ? job.totals : job.history) + job.first_bin);
      __syncthreads();
    }
  }
}
