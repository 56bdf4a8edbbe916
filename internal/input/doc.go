// Package input reads a list of phases or frequencies from a .npy, JSON or
// text file, which it tells apart by content.
//
// Nothing is misread in silence: a file with two likely readings is refused,
// and a choice that the user might not expect is reported by File.Notes.
// docs/input.md gives the rules.
//
// Memory does not grow with the file. A .npy array is read in place. Text is
// sampled for its separator, surveyed for its layout, and then parsed into a
// spool of float64 values, which moves to disk when it is large.
package input
