// Kernels with faults that the scheduler must expose. `make test-sanitizers` runs them.

#include "grid.h"

#include <algorithm>
#include <cstdio>
#include <vector>

using namespace emulator;

#define HERE Site{__FILE__, __LINE__}

namespace {

int failures;

void expect(bool holds, const char* what) {
  if (!holds) ++failures, std::fprintf(stderr, "FAIL: %s\n", what);
}

bool faults(void (*kernel)(const void*)) { return !launch({kernel, 0}, nullptr, 8, 128).empty(); }

}  // namespace

int main() {
  expect(faults([](const void*) {
           if (thread_index.x < 64) barrier(HERE);
         }),
         "a barrier that some warps skip is a fault");
  expect(faults([](const void*) {
           if (thread_index.x < 64) barrier(HERE);
           else barrier(HERE);
         }),
         "warps at different barriers are a fault");
  expect(faults([](const void*) {
           if (thread_index.x != 5) shuffle(0xFFFFFFFF, 0, 0, HERE);
         }),
         "a shuffle that a lane skips is a fault");

  static std::vector<unsigned> blocks, lanes;
  static auto* word = static_cast<uint64_t*>(allocate_shared(sizeof(uint64_t)));
  expect(!faults([](const void*) {
           unsigned thread = thread_index.x;
           if (thread == 0) blocks.push_back(block_index.x);
           if (thread < 32 && block_index.x == 0) lanes.push_back(thread);
           expect(*word != 7, "shared memory does not carry over from the last block");
           barrier(HERE);
           *word = 7;
           expect(shuffle(0xFFFFFFFF, thread, 3, HERE) == thread / 32 * 32 + 3, "a shuffle reads the lane named");
         }),
         "a sound kernel runs");
  for (const auto& order : {blocks, lanes}) expect(!std::ranges::is_sorted(order), "the order is shuffled");
  return failures > 0;
}
