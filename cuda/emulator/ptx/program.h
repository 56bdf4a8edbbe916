// A kernel as the parser leaves it, and the warp that its instructions act on.

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "../executor.h"

namespace emulator::ptx {

constexpr unsigned kLanes = 32;

using Lanes = uint32_t;  // a bit for each
constexpr Lanes kAllLanes = ~Lanes{0};

// One register across a warp. A result is extended to 64 bits as its type's sign
// demands, and a reader takes as many bits as its own type has.
struct alignas(64) Row : std::array<uint64_t, kLanes> {};

// Operands are numbered: special registers, then declared ones; ~k is the k-th constant.
enum Special { kThreadIndex, kBlockThreads, kBlockIndex, kGridBlocks, kSpecials };

// Variable k has the address k·kVariableSpacing, so an overrun lands in no other. The
// kernel's parameter is one, and the rest are shared.
constexpr uint64_t kVariableSpacing = 1 << 20;
constexpr size_t kParameter = 1;
// Adding this makes a shared address generic. A global one is generic as it is.
constexpr uint64_t kSharedWindow = uint64_t{1} << 56;

struct Instruction;
struct Warp;

enum class Flow { kNext, kBranch, kUniformBranch, kShuffle, kBarrier, kExit };

// What an opcode does, in the lanes given. It throws a Fault if it cannot.
struct Operation {
  void (*execute)(const Instruction&, Warp&, Lanes) = nullptr;
  Flow flow = Flow::kNext;
};

struct Instruction {
  Operation operation;
  std::array<int, 5> operands{};  // as written, from left to right
  int operand_count = 0;
  uint64_t offset = 0;            // of an address
  int guard = -1;                 // a predicate register, if there is one
  bool guard_negated = false;
  bool reached = false;
  int target = 0;  // of a branch
  int line = 0;
};

struct Program {
  std::string name;
  std::vector<Instruction> code;
  std::vector<Row> constants;
  size_t parameter_bytes = 0;
  std::vector<size_t> shared_bytes;  // of the variables after kParameter
  int registers = kSpecials;
  std::vector<int> new_lines;  // those reached for the first time, until they are reported
};

struct Warp {
  Row* registers;
  const Row* constants;
  std::span<const std::span<char>> variables;
  const Memory* memory;

  const Row& operator[](int operand) const { return operand < 0 ? constants[~operand] : registers[operand]; }
  void write(int operand, const Row& values, Lanes lanes);
};

// Both throw a Fault.
std::vector<Program> parse(const char* ptx);
void run(Program& program, const Launch& launch);

}  // namespace emulator::ptx
