// Package exact is the arithmetic that gives the same bits on every machine.
//
// It uses only operations that IEEE 754 defines exactly, in a fixed order, and
// is the specification that the assembly and the CUDA kernels follow operation
// by operation. Angles are in turns, so that range reduction is exact.
//
// Go may fuse a*b + c, even across statements and inlined calls, unless the
// product passes through a conversion. So every product here that can reach a
// sum is written T(a*b), or is an explicit [FMA].
package exact
