// PTX as a stream of words and punctuation, without its comments.

#pragma once

#include <cctype>
#include <charconv>
#include <cstring>
#include <string>
#include <string_view>

#include "../executor.h"

namespace emulator::ptx {

class Tokens {
 public:
  explicit Tokens(const char* text) : rest_(text) { advance(); }

  // It is empty at the end of the text.
  std::string_view peek() const { return token_; }
  // The line of the last token taken.
  int line() const { return taken_line_; }

  std::string_view next() {
    if (token_.empty()) refuse("the text ends too soon");
    std::string_view taken = token_;
    taken_line_ = line_;
    advance();
    return taken;
  }

  bool take(std::string_view token) { return token_ == token && (next(), true); }

  void expect(std::string_view token) {
    if (std::string_view found = next(); found != token) refuse("expected " + std::string(token) + ", but found", found);
  }

  // Takes a decimal integer, modulo 2⁶⁴.
  uint64_t integer() {
    bool negative = take("-");
    std::string_view digits = next();
    if (digits.size() > 1 && digits[0] == '0') refuse("a number is not decimal:", digits);
    return negative ? -number(digits, 10) : number(digits, 10);
  }

  uint64_t number(std::string_view digits, int base) const {
    uint64_t value = 0;
    auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
    if (error != std::errc{} || end != digits.data() + digits.size()) refuse("expected a number, but found", digits);
    return value;
  }

  [[noreturn]] void refuse(const std::string& why, std::string_view what = {}) const {
    throw Fault{CUDA_ERROR_INVALID_PTX, "line " + std::to_string(taken_line_) + ": " + why + " " + std::string(what)};
  }

 private:
  static bool in_word(unsigned char c) { return std::isalnum(c) || c == '_' || c == '$' || c == '%' || c == '.' || c == '"'; }

  void advance() {
    for (;; ++rest_) {
      if (rest_[0] == '/' && rest_[1] == '/') rest_ += std::strcspn(rest_, "\n");
      if (!std::isspace(static_cast<unsigned char>(*rest_))) break;
      line_ += *rest_ == '\n';
    }
    const char* start = rest_;
    while (in_word(*rest_)) ++rest_;
    if (rest_ == start && *rest_) ++rest_;
    token_ = {start, rest_};
  }

  const char* rest_;
  std::string_view token_;
  int line_ = 1, taken_line_ = 1;
};

}  // namespace emulator::ptx
