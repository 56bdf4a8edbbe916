// The couplings whose field follows from a few totals. Any coupling has:
//
//   kSums            the number of totals
//   locate(a, i)     what it needs to know about where the pack at i lies
//   tally(…)         which adds a pack's terms to a thread's sums
//   Field            which the whole block constructs, and which gives a pack's gains

#pragma once

#include "updates.cuh"

// v = (ε/2)·exp(−iα)·mix·totals, as backend.Plan.Drives has it. This is the only
// float64 work in a float32 kernel, and one thread in the block does each drive.
template <int count, class T>
DEVICE Array<Complex<T>, count> drives(const Arguments<T>& a) {
  auto& v = shared<Array<Complex<T>, count>>();
  if (threadIdx.x < count) {
    const double* w = a.mix[threadIdx.x];
    auto mix = [&](Wide Total::*part) {
      double u = w[0] * to_double(a.before[0].*part);
      return fma(w[2], to_double(a.before[2].*part), fma(w[1], to_double(a.before[1].*part), u));
    };
    Complex<double> drive = multiply<double>({mix(&Total::re), mix(&Total::im)}, {a.kappa[0], a.kappa[1]});
    v[threadIdx.x] = {T(drive.re), T(drive.im)};
  }
  __syncthreads();
  return v;
}

template <class T>
DEVICE Complex<Fixed<T>> pack_sum(const Each<T, Complex<T>>& z) {
  Complex<Fixed<T>> sum{};
  FOR_PACK(k) sum = sum + fixed(z[k]);
  return sum;
}

// U = mean of z.
template <class Update, class T = typename Update::Real>
struct Global {
  static constexpr int kSums = 1;
  struct Place {};

  DEVICE explicit Global(const Arguments<T>&) {}
  DEVICE Place locate(const Arguments<T>&, int64) const { return {}; }

  static DEVICE void tally(const Arguments<T>&, Place, const Each<T, Complex<T>>& z,
                           Array<Subtotal, kSums>& sums) {
    sums[0] += pack_sum<T>(z);
  }

  struct Field {
    Gain<T> common;

    DEVICE explicit Field(const Arguments<T>& a) : common(gains(a, drives<1>(a))[0]) {}

    DEVICE Each<T, Gain<T>> at(const Arguments<T>&, Place) const {
      Each<T, Gain<T>> q;
      FOR_PACK(k) q[k] = common;
      return q;
    }
  };
};

// U = p·(mean of the own group) + (1 − p)·(mean of the other).
template <class Update, class T = typename Update::Real>
struct TwoGroup {
  static constexpr int kSums = 2;
  using Place = int;  // how many of the pack are in group 1

  DEVICE explicit TwoGroup(const Arguments<T>&) {}
  DEVICE Place locate(const Arguments<T>& a, int64 i) const { return count_before<T>(i, a.split); }

  static DEVICE void tally(const Arguments<T>&, Place in_first, const Each<T, Complex<T>>& z,
                           Array<Subtotal, kSums>& sums) {
    Complex<Fixed<T>> first{};
    FOR_PACK(k) if (k < in_first) first = first + fixed(z[k]);
    sums[0] += first;
    sums[1] += pack_sum<T>(z) - first;
  }

  struct Field {
    Array<Gain<T>, 2> group;

    DEVICE explicit Field(const Arguments<T>& a) : group(gains(a, drives<2>(a))) {}

    DEVICE Each<T, Gain<T>> at(const Arguments<T>&, Place in_first) const {
      Gain<T> one = group[0], two = group[1];
      Each<T, Gain<T>> q;
      FOR_PACK(k) {
        bool first = k < in_first;
        q[k] = {{first ? one.num.re : two.num.re, first ? one.num.im : two.num.im},
                first ? one.den : two.den};
      }
      return q;
    }
  };
};

// U = mean of z + B·cos x·(mean of z·cos x) + B·sin x·(mean of z·sin x).
template <class Update, class T = typename Update::Real>
struct Cosine {
  static constexpr int kSums = 3;
  using Place = Each<T, Complex<T>>;  // exp(ix)

  // Tiles are whole spans, so a thread's offsets from the anchor never change.
  static_assert(kTile<T> % kSpan == 0);
  Place offsets;

  DEVICE explicit Cosine(const Arguments<T>& a) {
    uint32 offset = (uint32(a.first) + threadIdx.x * kPack<T>) % kSpan;
    FOR_PACK(k) offsets[k] = a.offsets[offset + k];
  }

  DEVICE Place locate(const Arguments<T>& a, int64 i) const {
    Complex<T> anchor = a.anchors[(uint64(a.first) % kSpan + i) / kSpan];
    Place x;
    FOR_PACK(k) x[k] = multiply(offsets[k], anchor);
    return x;
  }

  static DEVICE void tally(const Arguments<T>&, const Place& x, const Each<T, Complex<T>>& z,
                           Array<Subtotal, kSums>& sums) {
    Complex<Fixed<T>> by_cos{}, by_sin{};
    FOR_PACK(k) {
      by_cos = by_cos + fixed_product(z[k], x[k].re);
      by_sin = by_sin + fixed_product(z[k], x[k].im);
    }
    sums[0] += pack_sum<T>(z);
    sums[1] += by_cos;
    sums[2] += by_sin;
  }

  struct Field {
    Array<Complex<T>, 3> v;

    DEVICE explicit Field(const Arguments<T>& a) : v(drives<3>(a)) {}

    DEVICE Each<T, Gain<T>> at(const Arguments<T>& a, const Place& x) const {
      Each<T, Complex<T>> drive;
      FOR_PACK(k) {
        drive[k] = {fma(v[2].re, x[k].im, fma(v[1].re, x[k].re, v[0].re)),
                    fma(v[2].im, x[k].im, fma(v[1].im, x[k].re, v[0].im))};
      }
      return gains(a, drive);
    }
  };
};
