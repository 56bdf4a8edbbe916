// Package cuda holds the CUDA kernels, as source and as PTX. Package gpu runs them.
//
// The PTX is committed, so that a build needs no CUDA compiler and a run needs
// only the NVIDIA driver. After a change to kernels.cu or its headers, run
// "make generate".
package cuda
