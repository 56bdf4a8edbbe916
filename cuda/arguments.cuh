// The one parameter of every kernel. It lives in constant memory, where its
// fields cost no registers. gpu/arguments.go mirrors it field by field, and the
// layout is the same in both precisions.

#pragma once

#include "random.cuh"
#include "sums.cuh"

constexpr int kMaxGainDegree = 20;  // exact.MaxGainDegree
constexpr int kSpan = 512;          // backend.Span

template <class T>
struct alignas(8) Number {
  T value;
};

template <class T>
struct Arguments {
  int64 first, count;  // the range of oscillators
  int64 stretch;       // oscillators for each block: whole tiles, 2¹¹ terms a thread at most in float64

  Columns<T> state, next;  // the same columns, except on the square ring
  const T* spin;           // null if every ω is 0
  T *whole_turns, *part_turn;  // null unless travel is counted

  Total* before;  // the three totals of the state, over all N
  Total* after;   // zeros, to which a kernel adds its sums

  double mix[3][3];  // from totals to fields
  double kappa[2];   // from fields to drives

  int64 saturates, degree;
  Number<T> ratio[kMaxGainDegree + 1][2];  // P and Q, from the highest power down

  Number<T> sigma;
  Stream stream;

  int64 split;  // twogroup: where group 2 begins, counted from `first`

  const Complex<T>* offsets;  // cosine: the positions 0 … kSpan − 1
  const Complex<T>* anchors;  // cosine: every kSpan-th position, from the one at or below `first`

  // Square: from i to i + 1, the window takes in i + lead and gives up i − lag.
  // An index j past the range is ahead[j − count], and a negative one is
  // behind[behind_count + j]. On a whole ring both are the state itself.
  int64 lead, lag, behind_count, whole_ring;
  Columns<T> ahead, behind;
  int64 window_shift;
  Number<T> window_gain[2];
  Subtotal* slices;  // the sum over each slice of the state
  Total* changes;    // how the window's sum changes along each stretch

  const int64* edges;  // of the bins
  int64 bins;
};

// The oscillators of this block.
struct Stretch {
  int64 begin, end;

  template <class T>
  DEVICE explicit Stretch(const Arguments<T>& a)
      : begin(blockIdx.x * a.stretch), end(lesser(begin + a.stretch, a.count)) {}
};
