// The types and constants of the driver API that the emulator needs. With
// WITH_CUDA_H they come from NVIDIA's header, so that compiling driver.cpp checks
// every value here and every signature there.

#pragma once

#define RESULTS(X)                          \
  X(CUDA_SUCCESS, 0)                        \
  X(CUDA_ERROR_INVALID_VALUE, 1)            \
  X(CUDA_ERROR_OUT_OF_MEMORY, 2)            \
  X(CUDA_ERROR_NOT_INITIALIZED, 3)          \
  X(CUDA_ERROR_NO_DEVICE, 100)              \
  X(CUDA_ERROR_INVALID_DEVICE, 101)         \
  X(CUDA_ERROR_INVALID_CONTEXT, 201)        \
  X(CUDA_ERROR_INVALID_PTX, 218)            \
  X(CUDA_ERROR_UNSUPPORTED_PTX_VERSION, 222) \
  X(CUDA_ERROR_INVALID_HANDLE, 400)         \
  X(CUDA_ERROR_NOT_FOUND, 500)              \
  X(CUDA_ERROR_ILLEGAL_ADDRESS, 700)        \
  X(CUDA_ERROR_CONTEXT_IS_DESTROYED, 709)   \
  X(CUDA_ERROR_MISALIGNED_ADDRESS, 716)     \
  X(CUDA_ERROR_LAUNCH_FAILED, 719)          \
  X(CUDA_ERROR_UNKNOWN, 999)

#define ATTRIBUTES(X)                                  \
  X(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT, 16)      \
  X(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, 75)  \
  X(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, 76)  \
  X(CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO, 87)

#define JIT_OPTIONS(X)          \
  X(CU_JIT_ERROR_LOG_BUFFER, 5) \
  X(CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES, 6)

#define LAUNCH_OPTIONS(X)                     \
  X(CU_LAUNCH_PARAM_END_AS_INT, 0)            \
  X(CU_LAUNCH_PARAM_BUFFER_POINTER_AS_INT, 1) \
  X(CU_LAUNCH_PARAM_BUFFER_SIZE_AS_INT, 2)

#ifdef WITH_CUDA_H
#include <cuda.h>
#define CONSTANT(name, value) static_assert(name == value);
RESULTS(CONSTANT) ATTRIBUTES(CONSTANT) JIT_OPTIONS(CONSTANT) LAUNCH_OPTIONS(CONSTANT)
// An export must be declared in cuda.h, and C linkage then forbids another signature.
#define EXPORT(name) static_assert(sizeof(&name) > 0); extern "C" CUresult name
#else
#define CONSTANT(name, value) name = value,
enum CUresult : unsigned { RESULTS(CONSTANT) };
enum CUdevice_attribute : unsigned { ATTRIBUTES(CONSTANT) };
enum CUjit_option : unsigned { JIT_OPTIONS(CONSTANT) };
enum { LAUNCH_OPTIONS(CONSTANT) };
using CUdevice = int;
using CUdeviceptr = unsigned long long;
using CUcontext = struct CUctx_st*;
using CUmodule = struct CUmod_st*;
using CUfunction = struct CUfunc_st*;
using CUstream = struct CUstream_st*;
#define EXPORT(name) extern "C" __attribute__((visibility("default"))) CUresult name
#endif
