// Package reproduce computes the results of Gong, Toenjes and Pikovsky, "Coupled
// Möbius Maps as a Tool to Model Kuramoto Phase Synchronization", and some published
// chimeras of the continuous model.
//
// Each [Result] writes a figure, its data as CSV, and a table of [Check]s. A
// check compares a computed value with either a prediction of packages theory
// and mobius, or one of the project's reference values: constants that were
// worked out independently of this code. A tolerance covers the rounding of the
// reference value and the error that a finite N and a finite run leave.
package reproduce
