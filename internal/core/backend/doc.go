// Package backend is the contract between a simulation and the hardware that
// runs it: a [Plan] of constants, and the [Backend] that follows the plan.
//
// A back end owns a range of the oscillators and hands out integer partial sums.
// It knows nothing of files, flags or other ranges.
//
// A step has three parts that know nothing of each other. The [Field] turns points
// into drives, the scheme (a list of [Pass]) combines the drives, and the kick moves
// the oscillators. Step number k takes the state after k steps to the state after
// k + 1. For oscillator j, in precision T and with the functions of package exact,
// each pass takes in a field and then finds its kicks:
//
//	z = the state (rational), or CosSin(Harmonic·state)
//	r = CosSin(lead)                             if Plan.HasLead
//	for each Kick:
//	    v = V(Top)                               V is a Field's: see Drives and Stored
//	    v = Unturn(v, r, V(node))                for each lower node, downwards
//	    v = Saturate(v)                          if Pass.Saturates
//	    q = Ratio.Gain(v)
//	    p = HalfAngle(z, q), or for the second kick Compose(p, z, q)
//
// Every pass but the last is a trial. It leaves the state alone, and its points are z,
// Mirror(z, Axis(z, q)) or Turn(z, p), for no kick, one or two. They are multiplied by r
// once for each node of the next pass.
//
// The last pass moves the state, and its points are the new z:
//
//	advance = FullAngle(p)·(1/Harmonic)
//	noise   = its half of NoisePair(NewStream(Seed, ForNoise, k), j/2, Sigma)
//
//	ATAN2:     t′ = Wrap((t + advance) + (spin + noise))
//	rational:  z′ = PullBack(Turn(z, Tilt(p, spin)))
//	           z′ = Multiply(z′, CosSin(noise))  if Plan.Sigma > 0
//
//	whole, part = Travel(whole, part, advance + noise)   if Batch.Travel
//
// A [Plan.Direct] step, the paper's map, is one pass with one kick, which back ends
// fuse from field to sums. There the rational update takes a shorter way:
//
//	a  = Axis(z, q)
//	a  = Guard(z, a)                             if Pass.Saturates
//	a  = Tilt(a, spin)                           if Plan.HasSpin
//	z′ = Reflect(z, a)
//
// No phase is ever −0, so adding an absent spin or noise as 0 changes no bit.
package backend
