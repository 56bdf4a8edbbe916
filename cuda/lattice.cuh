// The direct step of lattices and networks. It sums a stencil on the way, or reads the drive that a
// convolution or a network has left, and leaves its points behind for the next.

#pragma once

#include "stencil.cuh"

template <class Update, class T = typename Update::Real>
struct Lattice : Tally<1> {
  DEVICE explicit Lattice(const Arguments<T>&) {}

  DEVICE int64 locate(const Arguments<T>&, int64 i) const { return i; }

  DEVICE void tally(const Arguments<T>& a, int64 i, const Points<T>& z) {
    sums[0] += pack_sum<T>(z);
    leave_points(a, i, z);
  }

  struct Direct {
    Taps<T> taps{};

    DEVICE explicit Direct(const Arguments<T>& a) {
      if (a.taps) taps = Taps<T>(a);
    }

    DEVICE Each<T, Gain<T>> at(const Arguments<T>& a, int64 i) {
      return gains(a, a.taps ? taps.drives(a, i) : load(a.drives[0], i));
    }
  };
};
