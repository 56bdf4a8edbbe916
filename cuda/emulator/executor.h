// What the driver asks of whatever runs its kernels. It is linked with one of two
// executors: kernels.cpp, which is kernels.cu compiled for the host, or the
// interpreter in ptx/.

#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>

#include "api.h"
#include "memory.h"

namespace emulator {

// Why a module was refused, or what a kernel did wrong.
struct Fault {
  CUresult result = CUDA_SUCCESS;
  std::string text;
};

struct Launch {
  std::span<char> parameter;
  unsigned blocks, threads;
  const Memory& memory;
};

struct Executable {
  size_t parameter_bytes;
  std::function<Fault(const Launch&)> run;
};

// Gives the kernels that can be run for a module, by name.
Fault load_kernels(const char* ptx, std::map<std::string, Executable>& found);

// Gives back what launches need, once there can be no more of them.
void retire_executor();

}  // namespace emulator
