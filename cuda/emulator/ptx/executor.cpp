// The executor that interprets the PTX which the driver is given.

#include <memory>

#include "../settings.h"
#include "program.h"

namespace emulator {
namespace {

// Appends the kernel's name, and the lines of the PTX that it had not executed before.
void report_coverage(ptx::Program& program) {
  if (program.new_lines.empty()) return;
  std::string text = program.name;
  for (int line : program.new_lines) text.append(" ").append(std::to_string(line));
  write_line("MOBGPU_EMULATOR_COVERAGE", Line::kAppended, text);
  program.new_lines.clear();
}

Fault interpret(ptx::Program& program, const Launch& launch) try {
  ptx::run(program, launch);
  report_coverage(program);
  return {};
} catch (const Fault& fault) {
  return fault;
}

}  // namespace

Fault load_kernels(const char* text, std::map<std::string, Executable>& found) try {
  for (ptx::Program& parsed : ptx::parse(text)) {
    auto program = std::make_shared<ptx::Program>(std::move(parsed));
    found[program->name] = {program->parameter_bytes, [program](const Launch& launch) { return interpret(*program, launch); }};
  }
  return {};
} catch (const Fault& refusal) {
  return refusal;
}

void retire_executor() {}

}  // namespace emulator
