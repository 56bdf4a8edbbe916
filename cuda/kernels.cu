// The CUDA kernels: four couplings, two updates and two precisions, composed from
// one `step` and one `measure`. They follow the contract in internal/backend bit
// for bit. Spin, noise and travel are branches that every thread takes alike.

#include "mean_field.cuh"
#include "square.cuh"

// Returns z for the pack at i. Padding is zeroed, so that it adds nothing to any sum.
template <class Update, class T>
DEVICE Each<T, Complex<T>> points(const Arguments<T>& a, int64 i, Update& pack) {
  Each<T, Complex<T>> z;
  FOR_PACK(k) z[k] = pack.z(k);
  if (i + kPack<T> > a.count) {
    FOR_PACK(k) if (i + k >= a.count) z[k] = {}, pack.clear(k);
  }
  return z;
}

// Adds the block's sums to the totals, with one atomic for each word.
template <class T, int count>
DEVICE void publish(const Arguments<T>& a, const Array<Subtotal, count>& sums) {
  block_sum(sums, [&](int k, Wide Total::*part, Wide value) { atomic_add(a.after[k].*part, value); });
}

// One step: z′ = exp(iωT)·(z + q)/(1 + conj(q)·z), with q from the totals before
// it. The totals for the next step are summed in the same pass.
template <class Update, class Coupling, class T>
DEVICE void step(const Arguments<T>& a) {
  Coupling coupling(a);
  typename Coupling::Field field(a);
  Array<Subtotal, Coupling::kSums> sums{};
  auto [begin, end] = Stretch(a);
  ROLLED for (int64 tile = begin; tile < end; tile += kTile<T>) {
    int64 i = tile + threadIdx.x * kPack<T>;
    Update pack(a.state, i);
    Pack<T> spin{}, noise{}, advances{};
    if (a.spin) spin = load(a.spin, i);
    auto place = coupling.locate(a, i);
    if (a.sigma.value > 0) noise = normal_pack(a.stream, a.first + i, a.sigma.value);

    Each<T, Gain<T>> q = field.at(a, place);
    if (Update::kNeedsAdvance || a.whole_turns) FOR_PACK(k) advances[k] = advance(pack.z(k), q[k]);
    if (a.whole_turns) {
      Pack<T> whole = load(a.whole_turns, i), part = load(a.part_turn, i);
      FOR_PACK(k) travel(whole[k], part[k], advances[k] + noise[k]);
      store(a.whole_turns, i, whole);
      store(a.part_turn, i, part);
    }
    pack.move(a, q, advances, spin, noise);

    Coupling::tally(a, place, points(a, i, pack), sums);
    pack.save(a.next, i);
  }
  publish(a, sums);
}

// The totals of the state as it stands.
template <class Update, class Coupling, class T>
DEVICE void measure(const Arguments<T>& a) {
  Coupling coupling(a);
  Array<Subtotal, Coupling::kSums> sums{};
  auto [begin, end] = Stretch(a);
  ROLLED for (int64 tile = begin; tile < end; tile += kTile<T>) {
    int64 i = tile + threadIdx.x * kPack<T>;
    Update pack(a.state, i);
    Coupling::tally(a, coupling.locate(a, i), points(a, i, pack), sums);
  }
  publish(a, sums);
}

// after[b] = Σ z over edges[b] ≤ i < edges[b + 1]. Warps take equal runs of
// oscillators, so the load is even however the bins are cut.
template <class Update, class T>
DEVICE void sum_bins(const Arguments<T>& a) {
  int64 run = uint64(a.stretch) / kWarps;
  int64 begin = Stretch(a).begin + warp() * run, end = begin + run;

  int bin = 0;  // the first that ends after `begin`
  for (int last = int(a.bins); bin < last;) {
    int middle = (bin + last) >> 1;
    if (a.edges[middle + 1] > begin) last = middle;
    else bin = middle + 1;
  }
  for (; bin < a.bins && a.edges[bin] < end; ++bin) {
    int64 from = greater(begin, a.edges[bin]), to = lesser(end, a.edges[bin + 1]);
    Subtotal own{};
    ROLLED for (int64 i = from + lane(); i < to; i += kWarp) own += fixed(Update::z(a.state, i));
    Total sum{warp_sum(widen(own.re)), warp_sum(widen(own.im))};
    if (lane() == 0) {
      atomic_add(a.after[bin].re, sum.re);
      atomic_add(a.after[bin].im, sum.im);
    }
  }
}

using atan2_32 = Atan2<float>;
using atan2_64 = Atan2<double>;
using rational_32 = Rational<float>;
using rational_64 = Rational<double>;

#define COUPLING(name, Coupling, U)                                               \
  KERNEL(step_##name##_##U, Arguments<U::Real>) { step<U, Coupling<U>>(a); }      \
  KERNEL(measure_##name##_##U, Arguments<U::Real>) { measure<U, Coupling<U>>(a); }

#define KERNELS(U)                                                  \
  COUPLING(global, Global, U)                                       \
  COUPLING(twogroup, TwoGroup, U)                                   \
  COUPLING(cosine, Cosine, U)                                       \
  COUPLING(square, Square, U)                                       \
  KERNEL(prepare_square_##U, Arguments<U::Real>) { prepare<U>(a); } \
  KERNEL(sum_bins_##U, Arguments<U::Real>) { sum_bins<U>(a); }

// Each variant is a PTX module of its own, so the driver compiles only what a run uses.
#ifdef VARIANT
#define EXPANDED(U) KERNELS(U)
EXPANDED(VARIANT)
#else
KERNELS(atan2_32)
KERNELS(atan2_64)
KERNELS(rational_32)
KERNELS(rational_64)
#endif
