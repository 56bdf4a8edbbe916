// Package npy writes and reads NumPy's .npy format without holding an array
// in memory: a writer streams its data after WriteHeader, and a reader takes
// any range of an Array, or all of a Stream.
package npy
