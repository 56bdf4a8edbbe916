// The CUDA kernels: each field, update and precision, composed from a few loops. They
// follow the contract in internal/core/backend bit for bit. Spin, noise, travel and the
// scheme are branches that every thread takes alike.

#include "convolution.cuh"
#include "cosine.cuh"
#include "lattice.cuh"
#include "network.cuh"
#include "populations.cuh"
#include "window.cuh"

// Returns a point for each oscillator of the pack at i. Padding is zeroed, so that it
// adds nothing to any sum.
template <class Update, class T, class Point>
DEVICE Points<T> points(const Arguments<T>& a, int64 i, Update& pack, Point point) {
  Points<T> z;
  FOR_PACK(k) z[k] = point(k);
  if (i + kPack<T> > a.count) {
    FOR_PACK(k) if (i + k >= a.count) z[k] = {}, pack.clear(k);
  }
  return z;
}

// What a pack gets besides its kicks. It comes first, so that its loads overlap the field's.
template <class T>
struct Drift {
  Pack<T> spin{}, noise{};

  DEVICE Drift(const Arguments<T>& a, int64 i) {
    if (a.spin) spin = load(a.spin, i);
    if (a.sigma.value > 0) noise = normal_pack(a.stream, a.first + i, a.sigma.value);
  }
};

// Moves a pack by its kicks, whose advance is computed only where it is needed.
template <class Update, class T, class Kick, class Advance>
DEVICE void move(const Arguments<T>& a, int64 i, Update& pack, const Each<T, Kick>& kicks,
                 const Drift<T>& drift, Advance advance) {
  Pack<T> advances{};
  if (Update::kNeedsAdvance || a.whole_turns) FOR_PACK(k) advances[k] = advance(k);
  if (a.whole_turns) {
    Pack<T> whole = load(a.whole_turns, i), part = load(a.part_turn, i);
    FOR_PACK(k) travel(whole[k], part[k], advances[k] + drift.noise[k]);
    store(a.whole_turns, i, whole);
    store(a.part_turn, i, part);
  }
  pack.move(a, kicks, advances, drift.spin, drift.noise);
}

// A direct step: z′ = exp(iωT)·(z + q)/(1 + conj(q)·z), with q from the totals before
// it. The totals for the next step are summed on the way.
template <class Update, class Field, class T>
DEVICE void step(const Arguments<T>& a) {
  Field field(a);
  typename Field::Direct direct(a);
  auto [begin, end] = Stretch(a);
  ROLLED for (int64 tile = begin; tile < end; tile += kTile<T>) {
    int64 i = tile + threadIdx.x * kPack<T>;
    Update pack(a.state, i);
    auto place = field.locate(a, i);
    Drift<T> drift(a, i);
    Each<T, Gain<T>> q = direct.at(a, place);
    move(a, i, pack, q, drift, [&](int k) { return advance(pack.z(k), q[k]); });
    field.tally(a, place, points(a, i, pack, [&](int k) { return pack.z(k); }));
    pack.save(a.next, i);
  }
  field.publish(a);
}

// The totals of exp(iφ) as the state stands.
template <class Update, class Field, class T>
DEVICE void measure(const Arguments<T>& a) {
  Field field(a);
  auto [begin, end] = Stretch(a);
  ROLLED for (int64 tile = begin; tile < end; tile += kTile<T>) {
    int64 i = tile + threadIdx.x * kPack<T>;
    Update pack(a.state, i);
    auto place = field.locate(a, i);
    field.tally(a, place, points(a, i, pack, [&](int k) { return pack.z(k); }));
  }
  field.publish(a);
}

// q for one kick of a general step: its nodes' drives are turned back by the lead r.
template <class Field, class T>
DEVICE Each<T, Gain<T>> kick_gains(const Arguments<T>& a, const typename Field::Place& place, int kick,
                                   const Points<T>& r) {
  int top = int(a.top[kick]);
  if constexpr (Field::kSharesGains) {
    if (top == 0) return Field::shared_gains(a, place, kick);
  }
  Points<T> v = Field::node(a, place, kick, top);
  ROLLED for (int node = top - 1; node >= 0; --node) {
    Points<T> lower = Field::node(a, place, kick, node);
    FOR_PACK(k) v[k] = unturn(v[k], r[k], lower[k]);
  }
  return gains(a, v);
}

// One pass of a general step. A trial only sums its points, and the last moves the state.
template <class Update, class Field, bool last, class T>
DEVICE void pass(const Arguments<T>& a) {
  Field field(a);
  auto [begin, end] = Stretch(a);
  ROLLED for (int64 tile = begin; tile < end; tile += kTile<T>) {
    int64 i = tile + threadIdx.x * kPack<T>;
    Update pack(a.state, i);
    auto place = field.locate(a, i);
    Points<T> z, r{}, p{};
    if (a.lead_turns) {
      Pack<T> lead = load(a.lead_turns, i);
      FOR_PACK(k) r[k] = cos_sin(lead[k]);
    }
    FOR_PACK(k) z[k] = pack.power(a, k);
    ROLLED for (int kick = 0; kick < a.kicks; ++kick) {
      Each<T, Gain<T>> q = kick_gains<Field>(a, place, kick, r);
      if (!last && a.kicks == 1) FOR_PACK(k) z[k] = mirror(z[k], axis(z[k], q[k]));
      else if (kick == 0) FOR_PACK(k) p[k] = half_angle(z[k], q[k]);
      else FOR_PACK(k) p[k] = compose(p[k], z[k], q[k]);
    }

    if constexpr (last) {
      move(a, i, pack, p, Drift<T>(a, i), [&](int k) { return full_angle(p[k]) * a.per_harmonic.value; });
      field.tally(a, place, points(a, i, pack, [&](int k) { return pack.power(a, k); }));
      pack.save(a.next, i);
    } else {
      if (a.kicks > 1) FOR_PACK(k) z[k] = turn(z[k], p[k]);
      ROLLED for (int node = 0; node < a.next_node; ++node) FOR_PACK(k) z[k] = multiply(z[k], r[k]);
      field.tally(a, place, points(a, i, pack, [&](int k) { return z[k]; }));
    }
  }
  field.publish(a);
}

// after[b] = Σ z over edges[b] ≤ i < edges[b + 1]. Warps take equal runs of
// oscillators, so the load is even however the bins are cut.
template <class Update, class T>
DEVICE void sum_bins(const Arguments<T>& a) {
  int64 run = uint64(a.stretch) / kWarps;
  int64 begin = Stretch(a).begin + warp() * run, end = begin + run;
  for (int bin = first_above(a.edges + 1, int(a.bins), begin); bin < a.bins && a.edges[bin] < end; ++bin) {
    int64 from = greater(begin, a.edges[bin]), to = lesser(end, a.edges[bin + 1]);
    Subtotal own{};
    ROLLED for (int64 i = from + lane(); i < to; i += kWarp) own += fixed(Update::z(a.state, i));
    warp_add(a.after[bin], own);
  }
}

using atan2_32 = Atan2<float>;
using atan2_64 = Atan2<double>;
using rational_32 = Rational<float>;
using rational_64 = Rational<double>;

#define ENTRY(name, U, ...) \
  KERNEL(name##_##U, Arguments<U::Real>) { __VA_ARGS__(a); }

#define DIRECT(name, Field, U)             \
  ENTRY(step_##name, U, step<U, Field<U>>) \
  ENTRY(measure_##name, U, measure<U, Field<U>>)

#define GENERAL(name, Field, U)                  \
  ENTRY(try_##name, U, pass<U, Field<U>, false>) \
  ENTRY(land_##name, U, pass<U, Field<U>, true>)

#define OWN_ARGUMENTS(name, U, Parameter) \
  KERNEL(name##_##U, Parameter<U::Real>) { name(a); }

#define KERNELS(U)                                               \
  DIRECT(onegroup, OneGroup, U)                                  \
  DIRECT(twogroups, TwoGroups, U)                                \
  DIRECT(groups, Groups, U)                                      \
  DIRECT(cosine, Cosine, U)                                      \
  DIRECT(window, Window, U)                                      \
  DIRECT(lattice, Lattice, U)                                    \
  GENERAL(groups, Groups, U)                                     \
  GENERAL(cosine, Cosine, U)                                     \
  GENERAL(stored, Stored, U)                                     \
  ENTRY(mix, U, mix)                                             \
  ENTRY(prepare_window, U, prepare<U>)                           \
  ENTRY(prepare_points, U, prepare<Rational<U::Real>>)           \
  ENTRY(store_window, U, store_drives<Slide<Rational<U::Real>>>) \
  ENTRY(store_stencil, U, store_drives<Taps<U::Real>>)           \
  OWN_ARGUMENTS(transform_rows, U, RowArguments)                 \
  OWN_ARGUMENTS(transform_panels, U, PanelArguments)             \
  OWN_ARGUMENTS(sum_bundles, U, NetworkArguments)                \
  OWN_ARGUMENTS(store_hubs, U, NetworkArguments)                 \
  ENTRY(sum_bins, U, sum_bins<U>)                                \
  ENTRY(sum_points, U, sum_bins<Rational<U::Real>>)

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
