// Package bench measures how fast the engine steps, and how much of the
// machine's memory bandwidth that takes.
//
// A [Grid] lists settings, and [Run] times every combination of them. Nothing is
// timed until every kernel has given the same bits as portable Go, and the GPU
// emulator is never timed.
package bench
