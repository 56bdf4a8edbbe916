// Sums in fixed point, and how warps and blocks form them. They are integers,
// so the order in which threads and blocks arrive changes nothing.

#pragma once

#include "exact.cuh"
#include "layout.cuh"

// It has room for the terms of a slice, or for as many differences of two.
template <class T>
using Fixed = typename Format<T>::Fixed;

// Between 2 and 4 the encoding of a float is linear, so x + 3 rounds x to fixed point.
template <class T>
DEVICE Complex<Fixed<T>> fixed(Complex<T> z) {
  return {Fixed<T>(bits(z.re + 3) - bits(T(3))), Fixed<T>(bits(z.im + 3) - bits(T(3)))};
}

// fixed(z·w), rounded once.
template <class T>
DEVICE Complex<Fixed<T>> fixed_product(Complex<T> z, T w) {
  return {Fixed<T>(bits(fma(z.re, w, T(3))) - bits(T(3))),
          Fixed<T>(bits(fma(z.im, w, T(3))) - bits(T(3)))};
}

template <class T>
DEVICE T unfixed(int64 x) {
  return from_bits<T>(bits(T(3)) + Bits<T>(x)) - 3;
}

// A thread's own sum. The host keeps stretches short enough for it.
using Subtotal = Complex<int64>;

template <class Integer>
DEVICE void operator+=(Subtotal& sum, Complex<Integer> term) {
  sum.re += term.re;
  sum.im += term.im;
}

// The integer hi·2³² + lo. The words overlap, so they add with no carry.
struct alignas(16) Wide {
  int64 hi, lo;
};

DEVICE Wide widen(int64 x) { return {x >> 32, x & 0xFFFFFFFF}; }
DEVICE Wide widen(Wide w) { return w; }
DEVICE Wide operator+(Wide a, Wide b) { return {a.hi + b.hi, a.lo + b.lo}; }
DEVICE Wide operator-(Wide a, Wide b) { return {a.hi - b.hi, a.lo - b.lo}; }
DEVICE Wide normal(Wide w) { return Wide{w.hi, 0} + widen(w.lo); }

DEVICE double to_double(Wide w) {
  w = normal(w);
  return fma(double(w.hi), 0x1p32, double(uint32(w.lo)));
}

using Total = Complex<Wide>;

DEVICE Total widen(Subtotal s) { return {widen(s.re), widen(s.im)}; }

DEVICE void atomic_add(Wide& total, Wide w) {
  atomicAdd(reinterpret_cast<uint64*>(&total.hi), uint64(w.hi));
  atomicAdd(reinterpret_cast<uint64*>(&total.lo), uint64(w.lo));
}

DEVICE void atomic_add(Total& total, Total t) { atomic_add(total.re, t.re), atomic_add(total.im, t.im); }

constexpr uint32 kAllLanes = 0xFFFFFFFF;

// The sum over the warp, in every lane.
template <class Integer>
DEVICE Integer warp_sum(Integer x) {
  UNROLL for (int mask = kWarp / 2; mask > 0; mask /= 2) x += __shfl_xor_sync(kAllLanes, x, mask);
  return x;
}

DEVICE Wide warp_sum(Wide w) { return {warp_sum(w.hi), warp_sum(w.lo)}; }

// Adds the warp's sums to a total.
DEVICE void warp_add(Total& total, Subtotal own) {
  Total sum{warp_sum(widen(own.re)), warp_sum(widen(own.im))};
  if (lane() == 0) atomic_add(total, sum);
}

// The sum over this lane and those below it.
template <class Integer>
DEVICE Integer warp_scan(Integer x) {
  UNROLL for (int distance = 1; distance < kWarp; distance *= 2) {
    Integer below = __shfl_up_sync(kAllLanes, x, distance);
    if (lane() >= distance) x += below;
  }
  return x;
}

// Sums some complex terms over the block, and calls use(k, part, sum) from one
// thread for each real part. The parts go through shared memory to a warp each,
// so a warp shuffles one sum and not all. A kernel may use each instance once.
template <class Integer, int count, class Use>
DEVICE void block_sum(const Array<Complex<Integer>, count>& terms, Use use) {
  static_assert(2 * count <= kWarps);
  auto& rows = shared<Integer[2 * count][kBlock]>();
  UNROLL for (int k = 0; k < count; ++k) {
    rows[2 * k][threadIdx.x] = terms[k].re;
    rows[2 * k + 1][threadIdx.x] = terms[k].im;
  }
  __syncthreads();
  if (warp() >= 2 * count) return;
  Wide sum{};
  UNROLL for (int k = 0; k < kBlock; k += kWarp) sum = sum + widen(rows[warp()][k + lane()]);
  sum = warp_sum(sum);
  if (lane() == 0) use(warp() / 2, warp() % 2 ? &Total::im : &Total::re, sum);
}

struct Scanned {
  Subtotal before;  // over the threads below this one
  Subtotal all;     // over the block
};

// A prefix sum over the block. Successive calls must alternate `side`: a warp may
// then start on the next scan while others still read this one, with no second barrier.
template <class Integer>
DEVICE Scanned block_scan(Complex<Integer> term, int side) {
  auto& warp_totals = shared<Complex<Integer>[2][kWarps]>()[side];
  Complex<Integer> through{warp_scan(term.re), warp_scan(term.im)};
  if (lane() == kWarp - 1) warp_totals[warp()] = through;
  __syncthreads();
  Scanned sums{};
  UNROLL for (int w = 0; w < kWarps; ++w) {
    if (w == warp()) sums.before = sums.all;
    sums.all += warp_totals[w];
  }
  sums.before += through - term;
  return sums;
}
