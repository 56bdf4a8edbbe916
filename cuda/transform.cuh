// Several stages of a Fourier transform in one launch: a sweep. gpu/transform.go plans them.
//
// A sequence is a row, whose elements are single numbers, or a panel, whose elements have
// several lanes. A sweep's stages join only elements that are a multiple of `stride` apart.
// So with a sequence written out in lines of that length, any patch of whole blocks of
// lines is closed under them. A thread block takes one patch through all the stages in
// shared memory, and touches global memory once each way, in runs of the patch's width.

#pragma once

#include "butterfly.cuh"

constexpr int kPatchBytes = 32 << 10;
constexpr int kMaxStages = 8;

template <class T>
constexpr int kLanes = 64 / sizeof(T);  // backend.Arithmetic.Lanes

// Divides numbers within a patch by a multiplication.
struct Divisor {
  uint32 value, reciprocal;  // ⌈2³¹/value⌉

  struct Parts {
    uint32 quotient, remainder;
  };
  DEVICE Parts divide(uint32 n) const {
    uint32 quotient = uint32(uint64(2 * n) * reciprocal >> 32);
    return {quotient, n - quotient * value};
  }
};

template <class T>
struct Stage {
  const Complex<T>* twiddles;  // radix − 1 lists, each with one for every element of a span
  uint32 radix, span;
  Divisor span_in_patch;
};

// gpu/transform.go mirrors this. Lengths are in elements.
template <class T>
struct Sweep {
  uint32 sequences, stride;
  uint32 height, depth;  // a patch's lines of each sequence, and its sequences
  uint32 across, down;   // the patches along a line, and down a sequence
  Divisor width, area;   // of a patch in one sequence
  int64 stage_count;
  Stage<T> stages[kMaxStages];
};

// Where a number of a patch comes from.
struct Origin {
  uint32 sequence, element, lane;
};

template <class T, int length>
using Run = Array<Complex<T>, length>;

// This block's patch. The whole block calls each method. Only `transform` synchronises.
template <class T, int lanes>
struct Patch {
  static constexpr int kCapacity = kPatchBytes / sizeof(Complex<T>);
  static constexpr int kInFlight = 4;  // fetches for each thread

  const Sweep<T>& sweep;
  uint32 left, top, first_sequence, size;

  DEVICE explicit Patch(const Sweep<T>& s) : sweep(s) {
    uint32 band = blockIdx.x / s.across;
    left = blockIdx.x % s.across * s.width.value, top = band % s.down * s.height;
    first_sequence = band / s.down * s.depth;
    size = uint32(lesser(s.depth, s.sequences - first_sequence)) * s.area.value * lanes;
  }

  // The banks hold kLanes numbers side by side, so a panel's butterflies have no conflicts. A row's
  // numbers are permuted within each such set, which does the same for spans that are powers of two.
  static DEVICE Complex<T>& cell(uint32 n) {
    uint32 set = lanes == 1 ? n / kLanes<T> % 4 : 0;
    return shared<Complex<T>[kCapacity]>()[n ^ set ^ set * (kLanes<T> / 4)];
  }

  DEVICE Origin origin(uint32 n) const {
    auto [sequence, within] = sweep.area.divide(n / lanes);
    auto [line, column] = sweep.width.divide(within);
    return {first_sequence + sequence, (top + line) * sweep.stride + left + column, n % lanes};
  }

  // Calls use(number, what was fetched for it) for every number. fetch(origin) gives a run of
  // consecutive ones, and several fetches are under way at once.
  template <int run, class Fetch, class Use>
  DEVICE void gather(Fetch fetch, Use use) const {
    constexpr int step = run * kBlock;
    static_assert(kCapacity % (kInFlight * step) == 0);
    ROLLED for (uint32 first = threadIdx.x * run; first < size; first += kInFlight * step) {
      Array<Run<T, run>, kInFlight> fetched{};
      UNROLL for (int k = 0; k < kInFlight; ++k) {
        if (first + k * step < size) fetched[k] = fetch(origin(first + k * step));
      }
      UNROLL for (int k = 0; k < kInFlight; ++k) {
        UNROLL for (int r = 0; r < run; ++r) use(cell(first + k * step + r), fetched[k][r]);
      }
    }
  }

  // Calls put(origin, numbers) for every run.
  template <int run, class Put>
  DEVICE void scatter(Put put) const {
    ROLLED for (uint32 first = threadIdx.x * run; first < size; first += run * kBlock) {
      Run<T, run> z;
      UNROLL for (int r = 0; r < run; ++r) z[r] = cell(first + r);
      put(origin(first), z);
    }
  }

  // Takes the patch through the stages, or back.
  template <bool inverse>
  DEVICE void transform() const {
    ROLLED for (int k = 0, count = int(sweep.stage_count); k < count; ++k) {
      Stage<T> stage = sweep.stages[inverse ? count - 1 - k : k];
      if (stage.radix == 4) butterflies<inverse, 4>(stage);
      else if (stage.radix == 5) butterflies<inverse, 5>(stage);
      else if (stage.radix == 3) butterflies<inverse, 3>(stage);
      else butterflies<inverse, 2>(stage);
      __syncthreads();
    }
  }

  template <bool inverse, int radix>
  DEVICE void butterflies(const Stage<T>& stage) const {
    uint32 span = stage.span_in_patch.value * lanes;
    ROLLED for (uint32 b = threadIdx.x; b * radix < size; b += kBlock) {
      auto [block, within] = stage.span_in_patch.divide(b / lanes);
      auto [line, column] = sweep.width.divide(within);
      uint32 first = b + block * span * (radix - 1), j = line * sweep.stride + left + column;
      Array<Complex<T>, radix - 1> twiddles;
      Array<Complex<T>, radix> z;
      UNROLL for (int k = 0; k < radix - 1; ++k) {
        const Complex<T>& w = stage.twiddles[k * stage.span + j];
        twiddles[k] = {w.re, w.im};
      }
      UNROLL for (int k = 0; k < radix; ++k) z[k] = cell(first + k * span);
      butterfly<inverse>(z, twiddles);
      UNROLL for (int k = 0; k < radix; ++k) cell(first + k * span) = z[k];
    }
  }
};
