// Loads, stores and atomics. Each must be aligned, and lie within one allocation of the
// current context or one variable of its state space.

#include <utility>

#include "operations.h"

namespace emulator::ptx {
namespace {

enum class Space { kGeneric, kGlobal, kShared, kParameter };

// An allocation or a variable, at its address in some space.
struct Region {
  uint64_t start = 0;
  std::span<char> bytes;

  bool holds(uint64_t address, size_t size) const {
    return address - start < bytes.size() && size <= bytes.size() - (address - start);
  }
};

Region region_around(const Warp& warp, Space space, uint64_t address) {
  uint64_t window = space == Space::kGeneric ? kSharedWindow : 0;
  if (space == Space::kGlobal || address < window) {
    std::span<char> allocation = warp.memory->around(address);
    return {uintptr_t(allocation.data()), allocation};
  }
  uint64_t variable = (address - window) / kVariableSpacing;
  if (variable >= warp.variables.size() || (variable == kParameter) != (space == Space::kParameter)) return {};
  return {window + variable * kVariableSpacing, warp.variables[variable]};
}

using Places = std::array<char*, kLanes>;

// Returns where each lane's access lies on the host, or null for an idle lane.
Places locate(const Warp& warp, Lanes lanes, Space space, const Row& base, uint64_t offset, size_t size) {
  Places places;
  Region region;
  for (unsigned lane = 0; lane < kLanes; ++lane) {
    places[lane] = nullptr;
    if (!(lanes >> lane & 1)) continue;
    uint64_t address = base[lane] + offset;
    if (!region.holds(address, size)) {
      region = region_around(warp, space, address);
      if (!region.holds(address, size)) throw Fault{CUDA_ERROR_ILLEGAL_ADDRESS, "an access is out of bounds"};
    }
    if (address & (size - 1)) throw Fault{CUDA_ERROR_MISALIGNED_ADDRESS, "an access is misaligned"};
    places[lane] = region.bytes.data() + (address - region.start);
  }
  return places;
}

template <class T>
void read(const Places& places, int element, Row& values) {
  for (unsigned lane = 0; lane < kLanes; ++lane) {
    if (places[lane]) values[lane] = to_register(reinterpret_cast<const T*>(places[lane])[element]);
  }
}

template <class T>
void write(const Places& places, int element, const Row& values) {
  for (unsigned lane = 0; lane < kLanes; ++lane) {
    if (places[lane]) reinterpret_cast<T*>(places[lane])[element] = T(values[lane]);
  }
}

// An instruction moves as many elements as it has operands besides its address.
template <Space space, class T>
void load(const Instruction& in, Warp& warp, Lanes lanes) {
  int count = in.operand_count - 1;
  Places places = locate(warp, lanes, space, warp[in.operands[count]], in.offset, count * sizeof(T));
  for (int k = 0; k < count; ++k) read<T>(places, k, warp.registers[in.operands[k]]);
}

template <Space space, class T>
void store(const Instruction& in, Warp& warp, Lanes lanes) {
  int count = in.operand_count - 1;
  Places places = locate(warp, lanes, space, warp[in.operands[0]], in.offset, count * sizeof(T));
  for (int k = 0; k < count; ++k) write<T>(places, k, warp[in.operands[1 + k]]);
}

template <Space space>
void atomic_add(const Instruction& in, Warp& warp, Lanes lanes) {
  Places places = locate(warp, lanes, space, warp[in.operands[1]], in.offset, sizeof(uint64_t));
  Row before{};
  for (unsigned lane = 0; lane < kLanes; ++lane) {
    if (auto word = reinterpret_cast<uint64_t*>(places[lane])) before[lane] = *word, *word += warp[in.operands[2]][lane];
  }
  warp.write(in.operands[0], before, lanes);
}

// T is an integer, of the width and the sign by which these types are extended.
template <Space space, class T>
void define_types(Operations& all, const char* name, std::initializer_list<const char*> types) {
  for (const char* type : types) {
    for (auto [vector, shape] : {std::pair{"", "x"}, {"v2", "{x,x}"}, {"v4", "{x,x,x,x}"}}) {
      all.define({"ld", name, vector, type}, shape + std::string(",[x]"), {load<space, T>});
      if (space == Space::kGlobal) all.define({"ld", name, "nc", vector, type}, shape + std::string(",[x]"), {load<space, T>});
      if (space != Space::kParameter) all.define({"st", name, vector, type}, std::string("[x],") + shape, {store<space, T>});
    }
  }
}

template <Space space>
void define_space(Operations& all, const char* name) {
  define_types<space, uint16_t>(all, name, {"u16"});
  define_types<space, int32_t>(all, name, {"s32"});
  define_types<space, uint32_t>(all, name, {"u32", "f32"});
  define_types<space, uint64_t>(all, name, {"u64", "f64"});
  if (space != Space::kParameter) all.define({"atom", name, "add.u64"}, "x,[x],x", {atomic_add<space>});
}

}  // namespace

void define_accesses(Operations& all) {
  define_space<Space::kGeneric>(all, "");
  define_space<Space::kGlobal>(all, "global");
  define_space<Space::kShared>(all, "shared");
  define_space<Space::kParameter>(all, "param");
}

}  // namespace emulator::ptx
