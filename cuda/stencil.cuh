// A lattice with a small kernel: U = Σ weight·z over a few taps, as backend.Stencil has it.
//
// A site's room is its distance from each of the six faces, a byte for each, and a tap's
// need is the same of its offset. One subtraction then finds every face that the tap crosses.

#pragma once

#include "stored.cuh"

constexpr int kMaxRoom = 0x7F;
constexpr uint64 kFaces = 0x8080'8080'8080;  // the top bit of each byte

// The faces that a need crosses. Axis k has the bytes 2k, below, and 2k + 1, above.
DEVICE uint64 crossed(uint64 room, uint64 need) { return ~((room | kFaces) - need) & kFaces; }
DEVICE bool on_axis(uint64 faces, int axis) { return faces >> 16 * axis & 0xFFFF; }

// sum + z·w.
template <class T>
DEVICE Complex<T> add_product(Complex<T> sum, Complex<T> z, const Number<T> (&w)[2]) {
  return {fma(-z.im, w[1].value, fma(z.re, w[0].value, sum.re)), fma(z.im, w[0].value, fma(z.re, w[1].value, sum.im))};
}

// An index along each axis. The first does not wrap, as only padding lies beyond its end.
struct Site {
  int64 at[3];

  template <class T>
  static DEVICE Site of(const Arguments<T>& a, uint64 j) {
    uint64 row = j / a.sides[2], plane = row / a.sides[1];
    return {{int64(plane), int64(row - plane * a.sides[1]), int64(j - row * a.sides[2])}};
  }

  template <class T>
  DEVICE void advance(const Arguments<T>& a, int64 planes, int64 rows, int64 columns) {
    at[0] += planes, at[1] += rows, at[2] += columns;
    if (at[2] >= a.sides[2]) at[2] -= a.sides[2], ++at[1];
    if (at[1] >= a.sides[1]) at[1] -= a.sides[1], ++at[0];
  }

  template <class T>
  DEVICE uint64 room(const Arguments<T>& a) const {
    uint64 bytes = 0;
    UNROLL for (int axis = 0; axis < 3; ++axis) {
      uint64 below = lesser(at[axis], kMaxRoom), above = lesser(a.sides[axis] - 1 - at[axis], kMaxRoom) & kMaxRoom;
      bytes |= (below | above << 8) << 16 * axis;
    }
    return bytes;
  }
};

// A thread asks this for its pack of one tile after another.
template <class T>
struct Taps {
  Site site;

  Taps() = default;
  DEVICE explicit Taps(const Arguments<T>& a) : site(Site::of(a, a.first + Stretch(a).begin + threadIdx.x * kPack<T>)) {}

  DEVICE Points<T> drives(const Arguments<T>& a, int64 i) {
    uint64 pack_need = a.greatest_need + (uint64(kPack<T> - 1) << 40);
    bool inside = !crossed(site.room(a), pack_need) && i >= a.farthest && i + kPack<T> + a.farthest <= a.count;
    Points<T> sums = inside ? in_the_interior(a, i) : near_an_edge(a, i, site);
    site.advance(a, a.tile_step[0], a.tile_step[1], a.tile_step[2]);
    return sums;
  }

  static DEVICE Points<T> in_the_interior(const Arguments<T>& a, int64 i) {
    Points<T> sums{};
    ROLLED for (int t = 0; t < int(a.tap_count); ++t) {
      Tap<T> tap = a.taps[t];
      Points<T> z;
      if (tap.distance % kPack<T> == 0) z = load(a.source, i + tap.distance);
      else FOR_PACK(k) z[k] = Rational<T>::z(a.source, i + tap.distance + k);
      FOR_PACK(k) sums[k] = add_product(sums[k], z[k], tap.weight);
    }
    return sums;
  }

  static DEVICE Points<T> near_an_edge(const Arguments<T>& a, int64 i, Site site) {
    Each<T, uint64> room;
    FOR_PACK(k) room[k] = site.room(a), site.advance(a, 0, 0, 1);
    int owned = count_before<T>(i, a.count);
    Points<T> sums{};
    ROLLED for (int t = 0; t < int(a.tap_count); ++t) {
      Tap<T> tap = a.taps[t];
      Points<T> z{};
      Each<T, bool> exists;
      FOR_PACK(k) {
        uint64 faces = crossed(room[k], tap.need);
        int64 j = i + k + tap.distance + (on_axis(faces, 1) ? tap.laps[0] : 0) + (on_axis(faces, 2) ? tap.laps[1] : 0);
        exists[k] = k < owned && !(a.open && faces);
        if (exists[k]) z[k] = point(a, j);
      }
      FOR_PACK(k) if (exists[k]) sums[k] = add_product(sums[k], z[k], tap.weight);
    }
    return sums;
  }

  static DEVICE Complex<T> point(const Arguments<T>& a, int64 j) {
    // By value: a choice between addresses in the arguments would copy them to local memory.
    auto choose = [&](auto behind, auto own, auto ahead) { return j < 0 ? behind : j < a.count ? own : ahead; };
    return Rational<T>::z({choose(a.behind.re, a.source.re, a.ahead.re), choose(a.behind.im, a.source.im, a.ahead.im)},
                          choose(j + a.behind_count, j, j - a.count));
  }
};
