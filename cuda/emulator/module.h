// A loaded module: its header and declarations, and the executor's kernel for each entry.

#pragma once

#include <cstdio>
#include <cstring>
#include <map>
#include <string>

#include "api.h"
#include "executor.h"
#include "settings.h"

struct CUfunc_st {
  std::string name;
  emulator::Executable kernel;
  unsigned max_threads;
};

struct CUmod_st {
  std::map<std::string, CUfunc_st> functions;

  // On failure, `log` says why.
  CUresult parse(const char* ptx, std::string& log) {
    int major = 0, minor = 0, target = 0;
    const char* header = std::strstr(ptx, ".version ");
    if (!header || std::sscanf(header, ".version %d.%d .target sm_%d", &major, &minor, &target) != 3) {
      log = "the PTX has no .version and .target";
      return CUDA_ERROR_INVALID_PTX;
    }
    // PTX 7.0 came with CUDA 11.0, and the two have kept in step.
    if (1000 * (major + 4) + 10 * minor > emulator::driver_version()) {
      log = "unsupported .version";
      return CUDA_ERROR_UNSUPPORTED_PTX_VERSION;
    }
    if (target > emulator::capability()) {
      log = "the .target is newer than the device";
      return CUDA_ERROR_INVALID_PTX;
    }
    std::map<std::string, emulator::Executable> kernels;
    if (emulator::Fault refusal = emulator::load_kernels(ptx, kernels); refusal.result) {
      log = refusal.text;
      return refusal.result;
    }
    for (const char* entry = ptx; (entry = std::strstr(entry + 1, ".entry "));) {
      char name[128];
      size_t bytes = 0;
      unsigned threads = 0;
      if (std::sscanf(entry, ".entry %127[^(]( .param .align %*d .b8 %*[^[][%zu] ) .maxntid %u", name, &bytes, &threads) != 3) {
        log = "a kernel does not have one struct parameter and a .maxntid";
        return CUDA_ERROR_INVALID_PTX;
      }
      auto kernel = kernels.find(name);
      if (kernel == kernels.end() || kernel->second.parameter_bytes != bytes) {
        log = std::string("the PTX and kernels.cu differ on ") + name + ": run make generate";
        return CUDA_ERROR_INVALID_PTX;
      }
      functions[name] = {name, kernel->second, threads};
    }
    return CUDA_SUCCESS;
  }
};
