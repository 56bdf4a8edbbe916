// The schedule is as hostile as CUDA allows. Blocks, warps and lanes go in
// shuffled orders, and each warp runs as far as it can, to the next barrier,
// before another starts. So a missing barrier reads what is not there yet.

#include "grid.h"

#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

#include <cstdlib>
#include <span>
#include <vector>

#include "chance.h"

#if !defined(__x86_64__) || !defined(__linux__)
#error "The emulator's fibers need Linux on x86-64."
#endif

// Saves the callee-saved registers and the stack pointer, and resumes another stack.
extern "C" void switch_stack(void** save, void* resume);
asm(R"(
  .pushsection .text
switch_stack:
  .irp r, rbp, rbx, r12, r13, r14, r15
  push %\r
  .endr
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  .irp r, r15, r14, r13, r12, rbx, rbp
  pop %\r
  .endr
  ret
  .popsection
)");

namespace emulator {

Index thread_index, block_index;

namespace {

constexpr unsigned kLanes = 32;
constexpr size_t kStackBytes = 128 << 10, kPage = 4096;

enum class Reason { kShuffle, kPartialShuffle, kBarrier, kExit };

struct Wait {
  Reason reason;
  Site site;
  bool operator==(const Wait&) const = default;
};

struct Fiber {
  void* stack_pointer;
  Wait wait;
  unsigned shuffles;
  int64_t offered[2];  // by the parity of `shuffles`, since a lane may be one ahead of its reader
};

Fiber fibers[kMaxThreads];
char* stacks[kMaxThreads];
void* scheduler;
std::span<unsigned> due;  // the lanes that have yet to run in this pass over a warp
const Kernel* running;
const void* running_parameter;
std::vector<std::span<char>> shared_memory;

// Hands the processor straight to the next lane, or back to the scheduler.
void pass_on(void** save) {
  void* next = scheduler;
  if (!due.empty()) {
    thread_index.x = due.front();
    due = due.subspan(1);
    next = fibers[thread_index.x].stack_pointer;
  }
  switch_stack(save, next);
}

void suspend(Wait wait) {
  Fiber& self = fibers[thread_index.x];
  self.wait = wait;
  pass_on(&self.stack_pointer);
}

void fiber_main() {
  running->run(running_parameter);
  suspend({Reason::kExit, {}});
}

// Makes the thread's next turn enter fiber_main, as if by a call.
void reset(unsigned thread) {
  if (!stacks[thread]) {
    void* memory = mmap(nullptr, kStackBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED || mprotect(memory, kPage, PROT_NONE) != 0) std::abort();
    stacks[thread] = static_cast<char*>(memory);
  }
  // Staggered tops keep the stacks from competing for the same cache sets.
  auto top = reinterpret_cast<void**>(stacks[thread] + kStackBytes - thread % 64 * 576);
#ifdef __SANITIZE_ADDRESS__
  // The last thread's frames never returned, so their red zones are still marked.
  if (auto last = static_cast<void**>(fibers[thread].stack_pointer)) {
    __asan_unpoison_memory_region(last, (top - last) * sizeof *top);
  }
#endif
  top[-1] = nullptr;
  top[-2] = reinterpret_cast<void*>(&fiber_main);
  fibers[thread] = {top - 8, {}, 0, {}};
}

std::string describe(const Fiber& fiber) {
  std::string text = "thread " + std::to_string(&fiber - fibers);
  if (fiber.wait.reason == Reason::kExit) return text + " has exited";
  return text + (fiber.wait.reason == Reason::kBarrier ? " is at the barrier in " : " is at the shuffle in ") +
         fiber.wait.site.file + ":" + std::to_string(fiber.wait.site.line);
}

// Returns a complaint unless all these threads wait at the same place.
std::string divergence(std::span<Fiber> group) {
  for (const Fiber& fiber : group) {
    if (fiber.wait != group[0].wait) return "threads diverge: " + describe(group[0]) + ", but " + describe(fiber);
  }
  return {};
}

// Runs a warp until it reaches a barrier or exits.
std::string run_warp(unsigned first) {
  std::vector<unsigned> order = shuffled(first, kLanes);
  do {
    due = order;
    pass_on(&scheduler);
    if (std::string fault = divergence({fibers + first, kLanes}); !fault.empty()) return fault;
  } while (fibers[first].wait.reason == Reason::kShuffle);
  if (fibers[first].wait.reason == Reason::kPartialShuffle) return describe(fibers[first]) + ", which leaves out lanes";
  return {};
}

std::string run_block(unsigned threads) {
  for (std::span<char> memory : shared_memory) fill_with_garbage(memory.data(), memory.size());
  for (unsigned thread = 0; thread < threads; ++thread) reset(thread);
  do {
    for (unsigned warp : shuffled(0, threads / kLanes)) {
      if (std::string fault = run_warp(warp * kLanes); !fault.empty()) return fault;
    }
    if (std::string fault = divergence({fibers, threads}); !fault.empty()) return fault;
  } while (fibers[0].wait.reason == Reason::kBarrier);
  return {};
}

}  // namespace

std::map<std::string, Kernel>& kernels() {
  static std::map<std::string, Kernel> all;
  return all;
}

std::string launch(const Kernel& kernel, const void* parameter, unsigned blocks, unsigned threads) {
  if (threads % kLanes != 0) return "a block has a partial warp";
  running = &kernel, running_parameter = parameter;
  for (unsigned block : shuffled(0, blocks)) {
    block_index.x = block;
    if (std::string fault = run_block(threads); !fault.empty()) return fault;
  }
  return {};
}

void release_stacks() {
  for (unsigned thread = 0; thread < kMaxThreads; ++thread) {
    if (!stacks[thread]) continue;
#ifdef __SANITIZE_ADDRESS__
    __asan_unpoison_memory_region(stacks[thread], kStackBytes);
#endif
    munmap(stacks[thread], kStackBytes);
    stacks[thread] = nullptr, fibers[thread] = {};
  }
}

void barrier(Site site) { suspend({Reason::kBarrier, site}); }

int64_t shuffle(unsigned lanes, int64_t value, unsigned from, Site site) {
  unsigned thread = thread_index.x, parity = fibers[thread].shuffles++ % 2;
  fibers[thread].offered[parity] = value;
  suspend({lanes == 0xFFFFFFFF ? Reason::kShuffle : Reason::kPartialShuffle, site});
  return fibers[thread - thread % kLanes + from].offered[parity];
}

void* allocate_shared(size_t bytes) {
  std::span<char> memory = shared_memory.emplace_back(new char[bytes], bytes);
  fill_with_garbage(memory.data(), bytes);
  return memory.data();
}

}  // namespace emulator
