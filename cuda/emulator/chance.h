// The emulator's hostility: garbage, and shuffled orders.

#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <vector>

namespace emulator {

// SplitMix64, with a fixed seed so that a failure repeats.
inline struct Random {
  using result_type = uint64_t;
  static constexpr uint64_t min() { return 0; }
  static constexpr uint64_t max() { return ~uint64_t{0}; }
  uint64_t operator()() {
    uint64_t x = state += 0x9E3779B97F4A7C15;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
  }
  uint64_t state = 1;
} chance;

inline std::vector<unsigned> shuffled(unsigned first, unsigned count) {
  std::vector<unsigned> order(count);
  std::iota(order.begin(), order.end(), first);
  std::shuffle(order.begin(), order.end(), chance);
  return order;
}

inline void fill_with_garbage(void* memory, size_t bytes) {
  auto next = static_cast<char*>(memory);
  uint64_t word = chance();
  for (; bytes >= sizeof word; bytes -= sizeof word, next += sizeof word, word += 0x9E3779B97F4A7C15) {
    std::memcpy(next, &word, sizeof word);
  }
  std::memcpy(next, &word, bytes);
}

}  // namespace emulator
