// Turns a module into programs. It takes the PTX that clang writes for kernels with one
// parameter and no calls, and refuses all else, whether or not a thread would get there.

#include <map>
#include <utility>

#include "operations.h"
#include "tokens.h"

namespace emulator::ptx {

Operations::Operations() {
  define_arithmetic(*this);
  define_accesses(*this);
  define_control(*this);
}

void Operations::define(Opcode opcode, std::string_view shape, Operation operation) {
  std::string key;
  for (const char* part : opcode) key.append(*part && !key.empty() ? "." : "").append(part);
  known_[key.append(" ").append(shape)] = operation;
}

const Operation* Operations::find(const std::string& opcode, const std::string& shape) const {
  auto found = known_.find(opcode + " " + shape);
  return found == known_.end() ? nullptr : &found->second;
}

namespace {

template <class T>
using Names = std::map<std::string, T, std::less<>>;

// Takes the rest of a variable's declaration, as in `.align 8 .b8 name[16]`, and returns its name and size.
std::pair<std::string, size_t> declaration(Tokens& tokens) {
  tokens.expect(".align"), tokens.integer(), tokens.expect(".b8");
  std::string name(tokens.next());
  tokens.expect("[");
  size_t bytes = tokens.integer();
  tokens.expect("]");
  if (bytes > kVariableSpacing / 2) tokens.refuse("too large a variable:", name);
  return {name, bytes};
}

class KernelParser {
 public:
  KernelParser(Tokens& tokens, const Names<size_t>& shared) : tokens_(tokens), shared_(shared) {}

  Program parse() {
    signature();
    block();
    if (program_.code.empty() || program_.code.back().guard >= 0 || !leaves(program_.code.back().operation.flow)) {
      tokens_.refuse("threads can run off the end of", program_.name);
    }
    for (auto [at, label] : branches_) {
      auto found = labels_.find(label);
      if (found == labels_.end() || found->second == int(program_.code.size())) tokens_.refuse("no instruction has the label", label);
      program_.code[at].target = found->second;
    }
    return std::move(program_);
  }

 private:
  static bool leaves(Flow flow) { return flow == Flow::kExit || flow == Flow::kBranch || flow == Flow::kUniformBranch; }

  void signature() {
    program_.name = tokens_.next();
    tokens_.expect("("), tokens_.expect(".param");
    auto [name, bytes] = declaration(tokens_);
    addresses_[name] = kParameter * kVariableSpacing, program_.parameter_bytes = bytes;
    tokens_.expect(")");
    // The driver checks a launch against the first, and the second only guides the assembler.
    while (tokens_.take(".maxntid") || tokens_.take(".minnctapersm")) {
      do tokens_.integer();
      while (tokens_.take(","));
    }
  }

  void block() {
    tokens_.expect("{");
    scopes_.emplace_back();
    while (!tokens_.take("}")) {
      if (tokens_.peek() == "{") block();
      else if (tokens_.take(".reg")) registers();
      else if (tokens_.take(".shared")) shared_.insert(declaration(tokens_)), tokens_.expect(";");
      else if (tokens_.take(".pragma")) tokens_.expect("\"nounroll\""), tokens_.expect(";");
      else statement();
    }
    scopes_.pop_back();
  }

  // Types are left to NVIDIA's assembler to check.
  void registers() {
    tokens_.next();
    std::string name(tokens_.next());
    if (tokens_.take("<")) {
      for (uint64_t k = 0, count = tokens_.integer(); k < count; ++k) scopes_.back()[name + std::to_string(k)] = program_.registers++;
      tokens_.expect(">");
    } else {
      scopes_.back()[name] = program_.registers++;
    }
    tokens_.expect(";");
  }

  void statement() {
    static const Operations operations;
    Instruction in;
    if (tokens_.take("@")) in.guard_negated = tokens_.take("!"), in.guard = declared_register();
    std::string opcode(tokens_.next());
    in.line = tokens_.line();
    if (in.guard < 0 && tokens_.take(":")) {
      if (!labels_.emplace(opcode, program_.code.size()).second) tokens_.refuse("a second label", opcode);
      return;
    }
    std::string shape = opcode.starts_with("bra") ? label() : operands(opcode, in);
    const Operation* operation = operations.find(opcode, shape);
    if (!operation) tokens_.refuse("cuda/emulator/ptx does not define the instruction", opcode + " " + shape);
    in.operation = *operation;
    program_.code.push_back(in);
  }

  // These two take the rest of an instruction, and return its shape.

  std::string label() {
    branches_.emplace_back(program_.code.size(), tokens_.next());
    tokens_.expect(";");
    return "label";
  }

  std::string operands(const std::string& opcode, Instruction& in) {
    std::string shape;
    bool results = tokens_.peek() != "[" && !opcode.starts_with("bar");
    while (!tokens_.take(";")) {
      if (tokens_.peek().find_first_of("{}[],|") == 0) {
        if (tokens_.peek() == "," && (!shape.starts_with('{') || shape.ends_with('}'))) results = false;
        shape += tokens_.next();
        continue;
      }
      if (in.operand_count == int(in.operands.size())) tokens_.refuse("too many operands for", opcode);
      in.operands[in.operand_count++] = results ? declared_register() : source(opcode);
      if (shape.ends_with('[') && tokens_.take("+")) in.offset = tokens_.integer();
      shape += 'x';
    }
    return shape;
  }

  const int* find_register(std::string_view name) const {
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
      if (auto found = scope->find(name); found != scope->end()) return &found->second;
    }
    return nullptr;
  }

  int declared_register() {
    std::string_view name = tokens_.next();
    const int* found = find_register(name);
    if (!found || *found < kSpecials) tokens_.refuse("expected a declared register, but found", name);
    return *found;
  }

  int source(const std::string& opcode) {
    std::string_view token = tokens_.peek();
    if (const int* found = find_register(token)) return tokens_.next(), *found;
    if (token.find_first_of("-0123456789") != 0) return constant(address(tokens_.next()));
    // A float is written as its bits. PTX would convert a literal of another type.
    std::string_view prefix = opcode.ends_with(".f32") ? "0f" : opcode.ends_with(".f64") ? "0d" : "";
    if (prefix.empty()) return constant(tokens_.integer());
    if (!tokens_.next().starts_with(prefix)) tokens_.refuse("a literal is not of the type of", opcode);
    return constant(tokens_.number(token.substr(prefix.size()), 16));
  }

  // A kernel gets only the shared variables that it names.
  uint64_t address(std::string_view name) {
    if (auto found = addresses_.find(name); found != addresses_.end()) return found->second;
    auto variable = shared_.find(name);
    if (variable == shared_.end()) tokens_.refuse("unknown operand", name);
    program_.shared_bytes.push_back(variable->second);
    return addresses_[variable->first] = (kParameter + program_.shared_bytes.size()) * kVariableSpacing;
  }

  int constant(uint64_t value) {
    auto [found, is_new] = constants_.emplace(value, program_.constants.size());
    if (is_new) program_.constants.emplace_back().fill(value);
    return ~found->second;
  }

  Tokens& tokens_;
  Program program_;
  Names<size_t> shared_;
  Names<uint64_t> addresses_;
  Names<int> labels_;
  std::vector<Names<int>> scopes_{
      {{"%tid.x", kThreadIndex}, {"%ntid.x", kBlockThreads}, {"%ctaid.x", kBlockIndex}, {"%nctaid.x", kGridBlocks}}};
  std::map<uint64_t, int> constants_;
  std::vector<std::pair<size_t, std::string_view>> branches_;
};

}  // namespace

std::vector<Program> parse(const char* ptx) {
  Tokens tokens(ptx);
  // The driver has checked the version and the target.
  tokens.expect(".version"), tokens.next(), tokens.expect(".target"), tokens.next();
  tokens.expect(".address_size"), tokens.expect("64");
  Names<size_t> shared;
  std::vector<Program> programs;
  while (!tokens.peek().empty()) {
    if (tokens.take(".visible") || tokens.take(".weak")) continue;
    if (tokens.take(".shared")) shared.insert(declaration(tokens)), tokens.expect(";");
    else if (tokens.take(".entry")) programs.push_back(KernelParser(tokens, shared).parse());
    else tokens.refuse("unknown directive", tokens.next());
  }
  return programs;
}

}  // namespace emulator::ptx
