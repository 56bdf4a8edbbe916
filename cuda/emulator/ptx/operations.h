// The instructions that the interpreter knows. One is found by its whole opcode and the
// shape of its operands, as in "ld.global.v2.f32 {x,x},[x]", so that a modifier or a form
// which nobody has defined cannot be mistaken for another.

#pragma once

#include <bit>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <type_traits>

#include "program.h"

namespace emulator::ptx {

// The parts are joined by dots, leaving out empty ones.
using Opcode = std::initializer_list<const char*>;

class Operations {
 public:
  Operations();
  void define(Opcode opcode, std::string_view shape, Operation operation);
  // Returns null for an unknown instruction.
  const Operation* find(const std::string& opcode, const std::string& shape) const;

 private:
  std::map<std::string, Operation> known_;
};

void define_arithmetic(Operations&);
void define_accesses(Operations&);
void define_control(Operations&);

template <class T>
T from_register(uint64_t word) {
  if constexpr (std::is_same_v<T, float>) return std::bit_cast<float>(uint32_t(word));
  else if constexpr (std::is_same_v<T, double>) return std::bit_cast<double>(word);
  else if constexpr (std::is_same_v<T, bool>) return word & 1;
  else return T(word);
}

template <class T>
uint64_t to_register(T value) {
  if constexpr (std::is_same_v<T, float>) return std::bit_cast<uint32_t>(value);
  else if constexpr (std::is_same_v<T, double>) return std::bit_cast<uint64_t>(value);
  else return uint64_t(value);
}

}  // namespace emulator::ptx
