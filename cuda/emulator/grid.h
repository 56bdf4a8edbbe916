// Runs a kernel on the host. A block's threads are fibers, and blocks run one
// after another. Only one launch may run at a time.

#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

namespace emulator {

constexpr unsigned kMaxThreads = 1024;

struct Kernel {
  void (*run)(const void* parameter);
  size_t parameter_bytes;
};

// The kernels of kernels.cu, by name.
std::map<std::string, Kernel>& kernels();

// Returns what the kernel did wrong, or nothing.
std::string launch(const Kernel& kernel, const void* parameter, unsigned blocks, unsigned threads);

// Unmaps the fibers' stacks, which otherwise stay for the next launch. Each counts twice
// against vm.max_map_count, and a test may load hundreds of emulators.
void release_stacks();

// What a running thread can see and do.

struct Index {
  unsigned x;
};
extern Index thread_index, block_index;

// Where in the source a thread waits.
struct Site {
  const char* file;
  int line;
  bool operator==(const Site&) const = default;
};

void barrier(Site site);
// Returns the value that another lane gives.
int64_t shuffle(unsigned lanes, int64_t value, unsigned from, Site site);
// Returns memory that holds garbage whenever a block starts.
void* allocate_shared(size_t bytes);

}  // namespace emulator
