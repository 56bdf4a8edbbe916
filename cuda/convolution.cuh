// A lattice with any kernel, as backend.Convolution has it: sweeps along the rows, between
// the oscillators' order and the panels, and sweeps across them, within each panel.
// gpu/rows.go and gpu/panels.go mirror the two kernels' parameters.

#pragma once

#include "stored.cuh"
#include "transform.cuh"

// Where a number lies in a pair of columns. One that does not exist is read as 0, and not written.
struct Address {
  int64 index;
  bool exists;
};

// A run is one number, or a pack.
template <int run, class T, int lanes, class Find>
DEVICE void load_patch(const Patch<T, lanes>& patch, Columns<T> from, Find find) {
  auto fetch = [&](Origin origin) -> Run<T, run> {
    Address address = find(origin);
    if (!address.exists) return {};
    if constexpr (run == 1) return {{{from.re[address.index], from.im[address.index]}}};
    else return load(from, address.index);
  };
  patch.template gather<run>(fetch, [](Complex<T>& number, Complex<T> z) { number = z; });
}

template <int run, class T, int lanes, class Find>
DEVICE void store_patch(const Patch<T, lanes>& patch, Columns<T> to, Find find) {
  patch.template scatter<run>([&](Origin origin, const Run<T, run>& z) {
    Address address = find(origin);
    if (!address.exists) return;
    if constexpr (run == 1) to.re[address.index] = z[0].re, to.im[address.index] = z[0].im;
    else store(to, address.index, z);
  });
}

// What a sweep along the rows reads or writes.
template <class T>
struct RowEnd {
  Columns<T> numbers;
  int64 in_panels;  // otherwise one row follows another, without their padding
  int64 in_packs;   // every pack of the patch is one here too
};

template <class T>
struct RowArguments {
  Sweep<T> sweep;
  int64 inverse;
  RowEnd<T> from, to;
  int64 row_length, count;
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
  auto source = [&](Origin origin) { return find(a.from.in_panels, origin); };
  auto target = [&](Origin origin) { return find(a.to.in_panels, origin); };
  Patch<T, 1> patch(a.sweep);
  if (a.from.in_packs) load_patch<kPack<T>>(patch, a.from.numbers, source);
  else load_patch<1>(patch, a.from.numbers, source);
  __syncthreads();
  if (a.inverse) patch.template transform<true>();
  else patch.template transform<false>();
  if (a.to.in_packs) store_patch<kPack<T>>(patch, a.to.numbers, target);
  else store_patch<1>(patch, a.to.numbers, target);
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
    return origin.sequence * a.spectrum_stride + a.positions[origin.element].entry * width + origin.lane;
  };
  Columns<T> panels{a.panels, a.panels + kLanes<T>}, spectrum{a.spectrum, a.spectrum + (a.real_spectrum ? 0 : kLanes<T>)};
  Patch<T, kLanes<T>> patch(a.sweep);
  load_patch<kPack<T>>(patch, panels, [&](Origin origin) { return find(kForward, origin); });
  __syncthreads();
  if (a.jobs & kForward) patch.template transform<false>();
  if (a.jobs & kKeepsSpectrum) {
    return patch.template scatter<kPack<T>>([&](Origin origin, Points<T> z) {
      if (a.real_spectrum) FOR_PACK(k) z[k].im = z[k].re;  // both parts have one place
      if (a.positions[origin.element].is_source) store(spectrum, entry(origin), z);
    });
  }
  if (a.jobs & kFilters) {
    auto fetch = [&](Origin origin) { return load(spectrum, entry(origin)); };
    patch.template gather<kPack<T>>(fetch, [&](Complex<T>& number, Complex<T> s) {
      Complex<T> z = number, filtered = a.real_spectrum ? Complex<T>{z.re * s.re, z.im * s.re} : multiply(z, s);
      number = multiply(filtered, {a.factor[0].value, a.factor[1].value});
    });
    __syncthreads();
  }
  if (a.jobs & kInverse) patch.template transform<true>();
  store_patch<kPack<T>>(patch, panels, [&](Origin origin) { return find(kInverse, origin); });
}
