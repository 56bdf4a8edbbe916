// The start states of package sample, drawn where the state lives. Like the host's, they
// are computed in float64 and then rounded.

#pragma once

#include "arguments.cuh"

enum StartKind : int64 { kSync, kUniform, kTwisted, kCauchy, kChimera, kBump, kSpiral };

constexpr int kAxes = 3;
constexpr int kExponentialTerms = 14;
constexpr double kTau = 6.28318530717958647693;

// gpu/start.go mirrors it.
template <class T>
struct StartArguments {
  Columns<T> state;
  int64 first, count, n, threads;
  StartKind kind;
  double parameter, ahead, jitter;      // the last two in turns
  int64 first_axis, open;               // earlier axes have sides of 1
  int64 sides[kAxes], twists[kAxes];    // no product of the two overflows
  int64 groups;
  const int64* ends;                    // as in Arguments
  double bump_height, inverse_factorials[kExponentialTerms];
  Stream start_stream, jitter_stream;
};

// A number in (−½, ½).
DEVICE double centred_uniform(const Stream& stream, int64 j) {
  Array<uint32, 4> x = philox(stream, j);
  return double(int64((uint64(x[1]) << 32 | x[0]) >> 11 | 1)) * 0x1p-53 - 0.5;
}

// Kj/N modulo 1, reduced in integers.
DEVICE double twist(int64 k, int64 j, int64 n) {
  int64 rest = k * j % n;
  if (rest < 0) rest += n;
  return double(2 * rest > n ? rest - n : rest) / double(n);
}

// eˣ = eʳ·2ᵏ, for x ≤ 0.
DEVICE double exponential(double x, const double (&series)[kExponentialTerms]) {
  if (x < -700) return 0;
  double shifted = x * 0x1.71547652b82fep0 + kRounder<double>, k = shifted - kRounder<double>;
  double r = fma(-k, 0x1.a39ef35793c76p-33, fma(-k, 0x1.62e42fee00000p-1, x)), sum = 0;
  UNROLL for (int term = kExponentialTerms - 1; term >= 0; --term) sum = fma(sum, r, series[term]);
  return sum * from_bits<double>((bits(shifted) + 1023) << 52);
}

// A splay state, kicked so that its order parameter is the start's parameter: over all, or in each later group.
template <class T>
DEVICE double cauchy(const StartArguments<T>& a, int64 i) {
  int64 begin = 0, end = a.n;
  if (a.kind == kChimera) {
    int group = first_above(a.ends, int(a.groups), i);
    if (group == 0) return 0;
    begin = a.first + a.ends[group - 1], end = a.first + lesser(a.ends[group], a.n - a.first);
  }
  double turns = twist(1, a.first + i - begin, end - begin);
  return turns + advance(cos_sin(turns), Gain<double>{{a.parameter, 0}, 1}) + a.ahead;
}

// The starts that depend on a site's place along each axis.
template <class T>
DEVICE double pattern(const StartArguments<T>& a, int64 j) {
  int64 row = uint64(j) / a.sides[2], plane = uint64(row) / a.sides[1];
  int64 at[kAxes] = {plane, row - plane * a.sides[1], j - row * a.sides[2]};
  if (a.kind == kSpiral) {
    Complex<double> p{(double(at[2]) + 0.5) / double(a.sides[2]) - 0.5, (double(at[1]) + 0.5) / double(a.sides[1]) - 0.5};
    if (!a.open) p = {cos_sin(p.re).re, cos_sin(p.im).re};
    return full_angle(p) / 2 * kTau / kTau;  // by way of radians
  }
  double sum = 0;
  UNROLL for (int axis = 0; axis < kAxes; ++axis) {
    if (axis < a.first_axis) continue;
    double x = kTau * (double(at[axis]) / double(a.sides[axis]) - 0.5);
    sum += a.kind == kTwisted ? twist(a.twists[axis], at[axis], a.sides[axis]) : -a.parameter * x * x;
  }
  if (a.kind == kTwisted) return sum;
  return exponential(sum, a.inverse_factorials) * (a.bump_height * centred_uniform(a.start_stream, j));
}

template <class Update, class T = typename Update::Real>
DEVICE void draw_start(const StartArguments<T>& a) {
  ROLLED for (int64 i = int64(blockIdx.x) * kBlock + threadIdx.x; i < a.count; i += a.threads) {
    int64 j = a.first + i;
    double turns = 0;
    if (a.kind == kUniform) turns = centred_uniform(a.start_stream, j);
    else if (a.kind == kCauchy || a.kind == kChimera) turns = cauchy(a, i);
    else if (a.kind != kSync) turns = pattern(a, j);
    turns -= nearest(turns);
    if (a.jitter != 0) {
      turns = fma(a.jitter, centred_uniform(a.jitter_stream, j), turns);
      turns -= nearest(turns);
    }
    if constexpr (Update::kRational) {
      Complex<double> z = cos_sin(turns);
      a.state.re[i] = T(z.re), a.state.im[i] = T(z.im);
    } else {
      a.state.re[i] = T(turns) + T(0);  // never −0
    }
  }
}
