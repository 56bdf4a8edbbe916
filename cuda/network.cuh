// A graph: U = scale·Σ weight·z over a row's entries, as backend.Network has it.
//
// The entries lie row after row, and a block takes a bundle of them: some whole rows, or a piece of
// a hub. Its threads fetch the terms side by side, wherever rows end, so the reads of sources and
// weights are coalesced and the load is even. Then a few lanes for each row sum it from shared memory.

#pragma once

#include "arguments.cuh"

constexpr int kThreadTerms = 4;                 // a thread has so many points in flight
constexpr int kBundle = kThreadTerms * kBlock;  // entries at most, so one word holds their sum

#define FOR_TERMS(k) UNROLL for (int k = 0; k < kThreadTerms; ++k)

struct Bundle {
  int64 first_entry;
  int32 entries;
  int32 first_row, rows;  // for a piece: the hub's number, and 0
  int32 lane_bits;        // a row has 2^lane_bits lanes, a warp at most
};

// gpu/network.go mirrors this.
template <class T>
struct NetworkArguments {
  const Bundle* bundles;
  const uint16* starts;  // the low bits of each row's first entry, as its bundle knows the others
  const int32* sources;
  const T* weights;  // null if all are 1
  const T* scales;   // null if all are `scale`
  Number<T> scale;
  const Complex<T>* points;

  int64 hubs;
  const int32* hub_rows;
  Total* hub_sums;  // zeros between passes

  Columns<T> drives;
  Number<T> kappa[2];
  int64 raw;  // leave out kappa
};

template <class T>
using Term = Complex<Fixed<T>>;

// One load, through the read-only cache.
DEVICE Complex<float> fetch(const Complex<float>* z) {
  float2 pair = __ldg(reinterpret_cast<const float2*>(z));
  return {pair.x, pair.y};
}

DEVICE Complex<double> fetch(const Complex<double>* z) {
  double2 pair = __ldg(reinterpret_cast<const double2*>(z));
  return {pair.x, pair.y};
}

// Every kBlock-th term of a bundle, from the thread's own on. Beyond the bundle's end they are 0.
template <class T>
DEVICE Array<Term<T>, kThreadTerms> thread_terms(const NetworkArguments<T>& a, const Bundle& bundle) {
  int64 first = bundle.first_entry + threadIdx.x;
  int left = bundle.entries - int(threadIdx.x);
  auto exists = [&](int k) { return k * kBlock < left; };
  Array<T, kThreadTerms> weights;
  Array<uint32, kThreadTerms> sources;
  FOR_TERMS(k) weights[k] = exists(k);
  if (a.weights) FOR_TERMS(k) if (exists(k)) weights[k] = __ldg(a.weights + first + k * kBlock);
  FOR_TERMS(k) sources[k] = exists(k) ? __ldg(a.sources + first + k * kBlock) : 0;
  Array<Term<T>, kThreadTerms> terms;
  FOR_TERMS(k) terms[k] = fixed_product(fetch(a.points + sources[k]), weights[k]);
  return terms;
}

// A bundle's terms in shared memory. A gap after every 128 bytes keeps rows of 8, 16 or 32 off each other's banks.
template <class T>
struct BundleTerms {
  static constexpr uint32 kLine = 128 / sizeof(Term<T>);
  Term<T> at[kBundle + kBundle / kLine];

  DEVICE Term<T>& operator[](uint32 k) { return at[k + k / kLine]; }
};

template <class T>
DEVICE T scale_of(const NetworkArguments<T>& a, int64 row) {
  T scale = a.scale.value;
  if (a.scales) scale = __ldg(a.scales + row);
  return scale;
}

// The k-th row of a bundle. Beyond the last, rows are empty.
template <class T>
struct Row {
  uint16 start = 0, next_start = 0;
  T scale = 0;

  DEVICE Row(const NetworkArguments<T>& a, const Bundle& bundle, int k) {
    if (k >= bundle.rows) return;
    int64 row = bundle.first_row + k;
    start = __ldg(a.starts + row), next_start = __ldg(a.starts + row + 1), scale = scale_of(a, row);
  }
};

template <class T>
DEVICE void store_drive(const NetworkArguments<T>& a, int64 row, Complex<T> sum, T scale) {
  Complex<T> u{sum.re * scale, sum.im * scale};
  if (!a.raw) u = multiply<T>(u, {a.kappa[0].value, a.kappa[1].value});
  a.drives.re[row] = u.re, a.drives.im[row] = u.im;
}

// Stores the drives of a bundle's rows, or adds a piece to its hub's sum.
template <class T>
DEVICE void sum_bundles(const NetworkArguments<T>& a) {
  const Bundle bundle = a.bundles[blockIdx.x];
  int lanes = 1 << bundle.lane_bits, part = threadIdx.x & (lanes - 1), k = threadIdx.x >> bundle.lane_bits;
  Row<T> row(a, bundle, k);  // first, so that its loads overlap the terms'
  Array<Term<T>, kThreadTerms> own = thread_terms(a, bundle);

  if (bundle.rows == 0) {
    Array<Subtotal, 1> sum{};
    FOR_TERMS(t) sum[0] += own[t];
    block_sum(sum, [&](int, Wide Total::*word, Wide value) { atomic_add(a.hub_sums[bundle.first_row].*word, value); });
    return;
  }

  auto& terms = shared<BundleTerms<T>>();
  FOR_TERMS(t) terms[t * kBlock + threadIdx.x] = own[t];
  __syncthreads();
  // A warp goes on as a whole while its first lane has a row, as every lane must shuffle.
  ROLLED while (k - (lane() >> bundle.lane_bits) < bundle.rows) {
    Subtotal sum{};
    int begin = uint16(row.start - bundle.first_entry), length = uint16(row.next_start - row.start);
    for (int t = part; t < length; t += lanes) sum += terms[begin + t];
    ROLLED for (int mask = lanes / 2; mask > 0; mask /= 2) {
      sum += Subtotal{__shfl_xor_sync(kAllLanes, sum.re, mask), __shfl_xor_sync(kAllLanes, sum.im, mask)};
    }
    if (part == 0 && k < bundle.rows) store_drive<T>(a, bundle.first_row + k, {T(sum.re), T(sum.im)}, row.scale);
    k += kBlock >> bundle.lane_bits;
    row = Row<T>(a, bundle, k);
  }
}

// Stores the hubs' drives, a thread for each, once all their pieces are in.
template <class T>
DEVICE void store_hubs(const NetworkArguments<T>& a) {
  int64 hub = int64(blockIdx.x) * kBlock + threadIdx.x;
  if (hub >= a.hubs) return;
  int64 row = __ldg(a.hub_rows + hub);
  Total sum = a.hub_sums[hub];
  a.hub_sums[hub] = {};
  store_drive<T>(a, row, {T(to_double(sum.re)), T(to_double(sum.im))}, scale_of(a, row));
}
