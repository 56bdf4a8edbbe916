// How oscillators are dealt out to threads.
//
// A pack is 16 bytes of a column: one vector load, and one block of random bits.
// A thread takes a pack, a warp a slice, and a block a tile. Each block walks
// along a stretch of consecutive tiles. Columns are padded by a tile, so every
// thread runs every instruction, and only the sums need to know where the range ends.

#pragma once

#include "platform.cuh"

constexpr int kWarp = 32;
constexpr int kBlock = 256;
constexpr int kWarps = kBlock / kWarp;

template <class T>
constexpr int kPack = 16 / sizeof(T);
template <class T>
constexpr int kSlice = kWarp * kPack<T>;
template <class T>
constexpr int kTile = kBlock * kPack<T>;

template <class X, int size>
struct Array {
  X at[size];
  DEVICE X& operator[](int k) { return at[k]; }
  DEVICE const X& operator[](int k) const { return at[k]; }
};

// One X for each oscillator of a pack.
template <class T, class X>
using Each = Array<X, kPack<T>>;

#define FOR_PACK(k) UNROLL for (int k = 0; k < kPack<T>; ++k)

template <class T>
struct alignas(16) Pack : Each<T, T> {};

template <class T>
DEVICE Pack<T> load(const T* column, int64 i) {
  return *reinterpret_cast<const Pack<T>*>(column + i);
}

template <class T>
DEVICE void store(T* column, int64 i, const Pack<T>& pack) {
  *reinterpret_cast<Pack<T>*>(column + i) = pack;
}

// The state: phases in `re` alone (ATAN2), or both parts of z (rational).
template <class T>
struct Columns {
  T *re, *im;
};

DEVICE int lane() { return threadIdx.x % kWarp; }
DEVICE int warp() { return threadIdx.x / kWarp; }
DEVICE int64 lesser(int64 a, int64 b) { return a < b ? a : b; }
DEVICE int64 greater(int64 a, int64 b) { return a > b ? a : b; }

// How many oscillators of the pack at i come before `end`.
template <class T>
DEVICE int count_before(int64 i, int64 end) {
  return int(greater(0, lesser(end - i, kPack<T>)));
}

// The first of some rising numbers that is above i, or their count if none is.
DEVICE int first_above(const int64* numbers, int count, int64 i) {
  int first = 0;
  ROLLED while (first < count) {
    int middle = (first + count) >> 1;
    if (numbers[middle] > i) count = middle;
    else first = middle + 1;
  }
  return first;
}
