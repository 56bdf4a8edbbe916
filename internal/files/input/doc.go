// Package input reads numbers from a .npy file, a list in brackets such as
// JSON, or a text table, which it tells apart by content.
//
// It has two layers. The lower one knows nothing of what is wanted: a source
// decodes bytes into an array or into rows of cells, and a table is a survey of
// those rows. On it stand Matrix, a whole small table, and File, one list of
// values. Open lists the readings that a file allows, and Settle chooses by what
// is known of their length.
//
// Nothing is misread in silence: every guess is reported by File.Notes, with
// the way to the other reading. docs/input.md gives the rules.
//
// Memory does not grow with the file. A .npy array is read in place. Text is
// sampled for its separator, surveyed for its layout, and then parsed into a
// spool of float64 values, which moves to disk when it is large.
package input
