// The arithmetic of package exact, operation by operation. Angles are in turns.
// Compile it with contraction off: only an explicit fma may be fused.

#pragma once

#include "coefficients.cuh"
#include "platform.cuh"

template <class T>
struct Format;

template <>
struct Format<float> {
  using Bits = uint32;
  using Fixed = int32;
  static constexpr int kMantissa = 23;
};

template <>
struct Format<double> {
  using Bits = uint64;
  using Fixed = int64;
  static constexpr int kMantissa = 52;
};

template <class T>
using Bits = typename Format<T>::Bits;

template <class T>
constexpr bool kSingle = sizeof(T) == 4;

// Adding this rounds a number to an integer, which then stands in the low bits.
template <class T>
constexpr T kRounder = kSingle<T> ? 0x1.8p23 : 0x1.8p52;

// Stands in for zero where 0/0 threatens.
template <class T>
constexpr T kTiny = 0x1p-60;

template <class T>
DEVICE Bits<T> bits(T x) {
  return __builtin_bit_cast(Bits<T>, x);
}

template <class T>
DEVICE T from_bits(Bits<T> word) {
  return __builtin_bit_cast(T, word);
}

template <class T>
DEVICE T nearest(T x) {
  return (x + kRounder<T>) - kRounder<T>;
}

// A polynomial in rising powers of u.
template <class T, class... Higher>
DEVICE T horner(T u, T lowest, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) return lowest;
  else return fma(horner(u, higher...), u, lowest);
}

#define POLYNOMIAL(name, NAME)                                  \
  DEVICE float name(float u) { return horner(u, NAME##_32); }   \
  DEVICE double name(double u) { return horner(u, NAME##_64); }
POLYNOMIAL(sine_series, SINE)
POLYNOMIAL(cosine_series, COSINE)
POLYNOMIAL(arctangent_series, ARCTANGENT)
POLYNOMIAL(logarithm_series, LOGARITHM)
#undef POLYNOMIAL

// Aligned for vector loads, of which the widest is 16 bytes.
template <class T>
struct alignas(sizeof(T) < 8 ? 8 : 16) Complex {
  T re, im;
};

template <class T>
DEVICE Complex<T> operator+(Complex<T> a, Complex<T> b) {
  return {a.re + b.re, a.im + b.im};
}

template <class T>
DEVICE Complex<T> operator-(Complex<T> a, Complex<T> b) {
  return {a.re - b.re, a.im - b.im};
}

// a·b. It does not commute to the last bit.
template <class T>
DEVICE Complex<T> multiply(Complex<T> a, Complex<T> b) {
  return {fma(a.re, b.re, -(a.im * b.im)), fma(a.re, b.im, a.im * b.re)};
}

template <class T>
DEVICE T norm(Complex<T> z) {
  return fma(z.re, z.re, z.im * z.im);
}

// −x if bit 1 of the quadrant is set. It spares the floating-point unit.
template <class T>
DEVICE T flip(T x, uint32 quadrant) {
  return from_bits<T>(bits(x) ^ Bits<T>(quadrant & 2) << (8 * sizeof(T) - 2));
}

// exp(2πi·turns).
template <class T>
DEVICE Complex<T> cos_sin(T turns) {
  constexpr T quarters = kRounder<T> / 4;
  T shifted = turns + quarters;
  T x = turns - (shifted - quarters);
  T u = x * x;
  T sine = x * sine_series(u);
  T cosine = fma(cosine_series(u), u, T(1));
  uint32 quadrant = uint32(bits(shifted));
  bool odd = quadrant & 1;
  return {flip(odd ? sine : cosine, quadrant + 1), flip(odd ? cosine : sine, quadrant)};
}

// 2·ATAN2(y, x) in turns, for x ≥ 0.
template <class T>
DEVICE T double_angle(T x, T y) {
  constexpr T tan_eighth_pi = 0.41421356237309504880;
  x = x > kTiny<T> ? x : kTiny<T>;
  T height = fabs(y);
  bool steep = fma(-tan_eighth_pi, height, x) < 0;
  bool middling = fma(tan_eighth_pi, x, -height) < 0;
  T num = middling ? height - x : height;
  T den = middling ? height + x : x;
  T offset = middling ? T(0.25) : T(0);
  T ratio = (steep ? -x : num) / (steep ? height : den);
  T angle = fma(ratio, arctangent_series(ratio * ratio), steep ? T(0.5) : offset);
  // The angle is never negative, so copying the sign is one logical instruction.
  return from_bits<T>(bits(angle) ^ (bits(y) & bits(T(-0.0))));
}

// 2·ATAN2(y, x) in turns, for any x.
template <class T>
DEVICE T full_angle(Complex<T> p) {
  T angle = double_angle(fabs(p.re), p.im);
  T turn = from_bits<T>(bits(T(1)) ^ (bits(p.im) & bits(T(-0.0))));
  return p.re < 0 ? turn - angle : angle;
}

// The kick's parameter q = num/den. Both updates ignore a common scale.
template <class T>
struct Gain {
  Complex<T> num;
  T den;
};

// Shortens v to the length beyond which tanh rounds to 1.
template <class T>
DEVICE Complex<T> saturate(Complex<T> v) {
  constexpr T limit = kSingle<T> ? 9.5 : 19.5;
  T length = sqrt(norm(v));
  T scale = limit / (length > limit ? length : limit);
  return {v.re * scale, v.im * scale};
}

// A multiple of 1 + q·conj(z), whose angle is half of the kick's advance.
template <class T>
DEVICE Complex<T> half_angle(Complex<T> z, Gain<T> q) {
  T x = fma(q.num.re, z.re, fma(q.num.im, z.im, q.den));
  return {x > kTiny<T> ? x : kTiny<T>, fma(q.num.im, z.re, -(q.num.re * z.im))};
}

// The half angle of two kicks, from that of the first: p + w·conj(p) with w = q·conj(z).
template <class T>
DEVICE Complex<T> compose(Complex<T> p, Complex<T> z, Gain<T> q) {
  Complex<T> w{fma(q.num.re, z.re, q.num.im * z.im), fma(q.num.im, z.re, -(q.num.re * z.im))};
  return {fma(q.den + w.re, p.re, w.im * p.im) + kTiny<T>, fma(q.den - w.re, p.im, w.im * p.re)};
}

// z·p²/|p|².
template <class T>
DEVICE Complex<T> turn(Complex<T> z, Complex<T> p) {
  T k = (p.im + p.im) / norm(p);
  return multiply(z, {fma(-k, p.im, T(1)), k * p.re});
}

// v·conj(r) + a.
template <class T>
DEVICE Complex<T> unturn(Complex<T> v, Complex<T> r, Complex<T> a) {
  return {fma(v.re, r.re, fma(v.im, r.im, a.re)), fma(v.im, r.re, fma(-v.re, r.im, a.im))};
}

// How far the kick moves z: 2·ATAN2(Im w, 1 + Re w) with w = q·conj(z).
template <class T>
DEVICE T advance(Complex<T> z, Gain<T> q) {
  return double_angle(fma(q.num.re, z.re, fma(q.num.im, z.im, q.den)),
                      fma(q.num.im, z.re, -(q.num.re * z.im)));
}

// A multiple of z + q. The kick is the reflection of z in that line.
template <class T>
DEVICE Complex<T> axis(Complex<T> z, Gain<T> q) {
  return {fma(q.den, z.re, q.num.re), fma(q.den, z.im, q.num.im)};
}

// Where a saturated kick has z + q = 0, this makes the axis z, which stays put.
template <class T>
DEVICE Complex<T> guard(Complex<T> z, Complex<T> a) {
  return {fma(z.re, kTiny<T>, a.re), fma(z.im, kTiny<T>, a.im)};
}

// Turns an axis by half an angle, and so the reflection by all of it.
template <class T>
DEVICE Complex<T> tilt(Complex<T> a, T half_tangent) {
  return {fma(-half_tangent, a.im, a.re), fma(half_tangent, a.re, a.im)};
}

// Returns a point to the circle, by one Newton step.
template <class T>
DEVICE Complex<T> pull_back(Complex<T> z) {
  T correction = fma(z.re, z.re, fma(z.im, z.im, T(-1))) * T(-0.5);
  return {fma(z.re, correction, z.re), fma(z.im, correction, z.im)};
}

// Mirrors z in the line along a.
template <class T>
DEVICE Complex<T> reflect(Complex<T> z, Complex<T> a) {
  T cross = fma(a.re, z.im, -(a.im * z.re));
  T k = (cross + cross) / norm(a);
  return pull_back<T>({fma(k, a.im, z.re), fma(-k, a.re, z.im)});
}

// The same for a trial, which need not be pulled back. Where a is 0, z stays put.
template <class T>
DEVICE Complex<T> mirror(Complex<T> z, Complex<T> a) {
  T cross = fma(a.re, z.im, -(a.im * z.re));
  T k = (cross + cross) / fma(a.re, a.re, fma(a.im, a.im, kTiny<T> * kTiny<T>));
  return {fma(k, a.im, z.re), fma(-k, a.re, z.im)};
}

// Adds to a distance that is kept as whole turns and a part of one.
template <class T>
DEVICE void travel(T& whole, T& part, T distance) {
  part += distance;
  T carry = nearest(part);
  whole += carry;
  part -= carry;
}
