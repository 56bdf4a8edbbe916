// A lattice with any kernel, as backend.Convolution has it: sweeps along the rows, between
// the oscillators' order and the panels, and sweeps across them, within each panel.
// gpu/rows.go and gpu/panels.go mirror the two kernels' parameters.

#pragma once

#include "arguments.cuh"
#include "transform.cuh"

// Where a number lies in a pair of columns. One that does not exist is read as 0, and not written.
struct Address {
  int64 index;
  bool exists;
};

template <class T, int lanes, class Find>
DEVICE void load_patch(const Patch<T, lanes>& patch, Columns<T> from, Find find) {
  auto fetch = [&](Origin origin) {
    auto [index, exists] = find(origin);
    return exists ? Complex<T>{from.re[index], from.im[index]} : Complex<T>{};
  };
  patch.gather(fetch, [](Complex<T>& number, Complex<T> z) { number = z; });
  __syncthreads();
}

template <class T, int lanes, class Find>
DEVICE void store_patch(const Patch<T, lanes>& patch, Columns<T> to, Find find) {
  patch.scatter([&](Origin origin, Complex<T> z) {
    if (auto [index, exists] = find(origin); exists) to.re[index] = z.re, to.im[index] = z.im;
  });
}

template <class T>
struct RowArguments {
  Sweep<T> sweep;
  int64 inverse;
  Columns<T> from, to;
  int64 from_panels, to_panels;  // otherwise that end has one row after another,
  int64 row_length, count;       // without their padding
  int64 first_panel, panel_count, panel_stride;
  const int32* positions;  // of the rows in a panel; null if they leave no gaps
};

template <class T>
DEVICE void transform_rows(const RowArguments<T>& a) {
  auto find = [&](bool in_panels, Origin origin) -> Address {
    if (!in_panels) {
      int64 index = origin.sequence * a.row_length + origin.element;
      return {index, origin.element < a.row_length && index < a.count};
    }
    uint32 panel = origin.element / kLanes<T> - uint32(a.first_panel);
    int64 position = a.positions ? uint32(a.positions[origin.sequence]) : origin.sequence;
    return {panel * a.panel_stride + position * 2 * kLanes<T> + origin.element % kLanes<T>, panel < a.panel_count};
  };
  Patch<T, 1> patch(a.sweep);
  load_patch(patch, a.from, [&](Origin origin) { return find(a.from_panels, origin); });
  if (a.inverse) patch.template transform<true>();
  else patch.template transform<false>();
  store_patch(patch, a.to, [&](Origin origin) { return find(a.to_panels, origin); });
}

// What a sweep does with a patch of a panel, in this order.
enum PanelJob { kSkipsGaps = 1, kForward = 2, kKeepsSpectrum = 4, kFilters = 8, kInverse = 16 };

struct Position {
  int32 entry;  // in a panel's spectrum
  unsigned short is_source, has_row;
};

template <class T>
struct PanelArguments {
  Sweep<T> sweep;
  int64 jobs;
  T *panels, *spectrum;
  int64 panel_stride, spectrum_stride, real_spectrum;
  const Position* positions;
  Number<T> factor[2];  // Kappa, or 1
};

template <class T>
DEVICE void transform_panels(const PanelArguments<T>& a) {
  // Gaps are zeros on the way in, and of no use on the way out.
  auto find = [&](PanelJob way, Origin origin) -> Address {
    bool skips = (a.jobs & kSkipsGaps) && (a.jobs & way);
    return {origin.sequence * a.panel_stride + int64(origin.element) * 2 * kLanes<T> + origin.lane,
            !skips || a.positions[origin.element].has_row};
  };
  auto entry = [&](Origin origin) {
    int64 width = a.real_spectrum ? kLanes<T> : 2 * kLanes<T>;
    return a.spectrum + origin.sequence * a.spectrum_stride + a.positions[origin.element].entry * width + origin.lane;
  };
  Columns<T> panels{a.panels, a.panels + kLanes<T>};
  Patch<T, kLanes<T>> patch(a.sweep);
  load_patch(patch, panels, [&](Origin origin) { return find(kForward, origin); });
  if (a.jobs & kForward) patch.template transform<false>();
  if (a.jobs & kKeepsSpectrum) {
    return patch.scatter([&](Origin origin, Complex<T> z) {
      if (!a.positions[origin.element].is_source) return;
      entry(origin)[0] = z.re;
      if (!a.real_spectrum) entry(origin)[kLanes<T>] = z.im;
    });
  }
  if (a.jobs & kFilters) {
    auto fetch = [&](Origin origin) {
      const T* s = entry(origin);
      return Complex<T>{s[0], a.real_spectrum ? 0 : s[kLanes<T>]};
    };
    patch.gather(fetch, [&](Complex<T>& z, Complex<T> s) {
      Complex<T> filtered = a.real_spectrum ? Complex<T>{z.re * s.re, z.im * s.re} : multiply(z, s);
      z = multiply(filtered, {a.factor[0].value, a.factor[1].value});
    });
    __syncthreads();
  }
  if (a.jobs & kInverse) patch.template transform<true>();
  store_patch(patch, panels, [&](Origin origin) { return find(kInverse, origin); });
}
