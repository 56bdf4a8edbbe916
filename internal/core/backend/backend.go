// Package backend is the contract between a simulation and the hardware that
// runs it: a [Plan] of constants, and the [Backend] that follows the plan.
//
// A back end owns a range of the oscillators and hands out integer partial sums.
// It knows nothing of files, flags or other ranges.
//
// Step number k takes the state after k steps to the state after k + 1. For
// oscillator j, in precision T and with the functions of package exact:
//
//	c, s  = the state (rational), or CosSin(state)
//	v     = the drive: see Plan.Drives, Plan.Position and Plan.WindowGain
//	v     = Saturate(v)                        if Plan.Saturates
//	q     = Ratio.Gain(v)
//	noise = its half of NoisePair(NewStream(Seed, ForNoise, k), j/2, Sigma)
//
//	ATAN2:     t′ = Wrap((t + Advance(c, s, q)) + (spin + noise))
//	rational:  a  = Axis(c, s, q)
//	           a  = Guard(c, s, a)             if Plan.Saturates
//	           a  = Tilt(a, spin)              if Plan.HasSpin
//	           z′ = Reflect(c, s, a)
//	           z′ = Multiply(z′, CosSin(noise)) if Plan.Sigma > 0
//
//	whole, part = Travel(whole, part, Advance(c, s, q) + noise)   if Batch.Travel
//
// No phase is ever −0, so adding an absent spin or noise as 0 changes no bit.
package backend

import "mobgpu/internal/core/exact"

// Backend holds the columns of one range and advances them. All columns start
// as zeros. Indices are relative to the start of the column.
type Backend interface {
	// Write stores values, which the plan's precision can hold exactly. Write
	// and Read may run concurrently with each other on disjoint ranges.
	Write(column Column, at int64, values []float64) error
	// Read is the inverse of Write.
	Read(column Column, at int64, values []float64) error

	// Measure returns the range's sums. It must be called between a Write to the
	// state and the next Advance or SumBins, and may set up what they need.
	Measure() (Sums, error)

	// Advance takes len(history) steps, at most MaxBatch, and records the range's
	// sums after each. A partial range takes one step at a time. It allocates nothing.
	Advance(batch Batch, history []Sums) error

	// SumBins sets sums[k] to the sum of Fixed(z) over edges[k] ≤ i < edges[k+1].
	// The edges never fall, and there are at most MaxBins bins.
	SumBins(edges []int64, sums []Pair) error

	// Close frees everything, after a failure too.
	Close() error
}

// Limits on one call, so that a back end can allocate ahead.
const (
	MaxBatch = 1024
	MaxBins  = 2048
)

// Batch is what a back end needs, beyond its plan, to take some steps.
type Batch struct {
	Step   int64 // the number of the first step
	Totals Sums  // over all N oscillators, before the first step
	Window Pair  // partial square ring: the sum over the first oscillator's window
	Travel bool  // add these steps to the WholeTurns and PartTurn columns
}

// Pair is the real and imaginary part of a sum of [exact.Fixed] terms, in normal form.
type Pair [2]exact.Wide

// Plus returns p + q.
func (p Pair) Plus(q Pair) Pair { return Pair{p[0].Plus(q[0]), p[1].Plus(q[1])} }

// Minus returns p − q.
func (p Pair) Minus(q Pair) Pair { return Pair{p[0].Minus(q[0]), p[1].Minus(q[1])} }

// Sums are what a coupling needs of the state. Unused entries are zero.
//
//	global, square:  Σ z
//	twogroup:        Σ z over group 1, and over group 2
//	cosine:          Σ z, Σ z·cos x and Σ z·sin x, the last two by exact.FixedProduct
type Sums [3]Pair

// Plus returns s + t.
func (s Sums) Plus(t Sums) Sums { return Sums{s[0].Plus(t[0]), s[1].Plus(t[1]), s[2].Plus(t[2])} }

// Column is one number for each oscillator. [Plan.Len] says which columns exist.
type Column int

// The columns. State, Ahead and Behind hold the phase in turns under the ATAN2
// update. Under the rational one they hold Re z, and the next column Im z.
const (
	State Column = iota
	StateIm
	Ahead // partial square ring: other ranges' oscillators that enter a window
	AheadIm
	Behind // the same, for those that leave one
	BehindIm
	Spin       // ωT: in turns (ATAN2), or as exact.HalfTangent (rational)
	WholeTurns // the distance that kicks and noise have moved the phase
	PartTurn
	ColumnCount
)
