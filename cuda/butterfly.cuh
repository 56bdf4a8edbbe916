// The butterflies of package exact, operation by operation.

#pragma once

#include "exact.cuh"
#include "layout.cuh"

// z·w + sum, for a real w.
template <class T>
DEVICE Complex<T> add_scaled(Complex<T> z, T w, Complex<T> sum) {
  return {fma(z.re, w, sum.re), fma(z.im, w, sum.im)};
}

// m − i·t and m + i·t.
template <class T>
DEVICE void fork(Complex<T> m, Complex<T> t, Complex<T>& minus, Complex<T>& plus) {
  minus = {m.re + t.im, m.im - t.re}, plus = {m.re - t.im, m.im + t.re};
}

template <class T>
DEVICE void dft(Array<Complex<T>, 2>& z) {
  z = {{z[0] + z[1], z[0] - z[1]}};
}

template <class T>
DEVICE void dft(Array<Complex<T>, 3>& z) {
  constexpr T sin_third = 0.86602540378443864676;
  Complex<T> s = z[1] + z[2], d = z[1] - z[2], m = add_scaled(s, T(-0.5), z[0]);
  z[0] = z[0] + s;
  z[1] = {fma(d.im, sin_third, m.re), fma(d.re, -sin_third, m.im)};
  z[2] = {fma(d.im, -sin_third, m.re), fma(d.re, sin_third, m.im)};
}

template <class T>
DEVICE void dft(Array<Complex<T>, 4>& z) {
  Complex<T> a = z[0] + z[2], b = z[1] + z[3], c = z[0] - z[2], d = z[1] - z[3];
  z[0] = a + b, z[2] = a - b;
  fork(c, d, z[1], z[3]);
}

template <class T>
DEVICE void dft(Array<Complex<T>, 5>& z) {
  constexpr T cos1 = 0.30901699437494742410, sin1 = 0.95105651629515357212;   // of a fifth of a turn
  constexpr T cos2 = -0.80901699437494742410, sin2 = 0.58778525229247312917;  // of two fifths
  Complex<T> s1 = z[1] + z[4], s2 = z[2] + z[3], d1 = z[1] - z[4], d2 = z[2] - z[3];
  fork(add_scaled(s2, cos2, add_scaled(s1, cos1, z[0])), add_scaled(d2, sin2, {d1.re * sin1, d1.im * sin1}), z[1], z[4]);
  fork(add_scaled(s2, cos1, add_scaled(s1, cos2, z[0])), add_scaled(d2, -sin1, {d1.re * sin2, d1.im * sin2}), z[2], z[3]);
  z[0] = (z[0] + s1) + s2;
}

// Swapping the real and imaginary parts conjugates each operation, which gives the inverse.
template <bool inverse, class T, int radix>
DEVICE void butterfly(Array<Complex<T>, radix>& z, const Array<Complex<T>, radix - 1>& twiddles) {
  auto swap_parts = [&] { UNROLL for (int k = 0; k < radix; ++k) z[k] = {z[k].im, z[k].re}; };
  if constexpr (inverse) swap_parts();
  else dft(z);
  UNROLL for (int k = 1; k < radix; ++k) z[k] = multiply(z[k], twiddles[k - 1]);
  if constexpr (inverse) dft(z), swap_parts();
}
