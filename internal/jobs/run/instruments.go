package run

import (
	"bufio"
	"fmt"
	"io"

	"mobgpu/internal/jobs/runplot"
	"mobgpu/internal/sim/lyapunov"
)

// Exponents is the part of a summary that --lyapunov adds. Its lists are nil if the run
// was too short for them.
type Exponents struct {
	Lyapunov      []float64 `json:"lyapunov"`
	LyapunovError []float64 `json:"lyapunov_error"`
	LyapunovFrom  int64     `json:"lyapunov_from"` // they are measured after this step
}

func (r *Run) finishInstruments(s *Summary) error {
	spec := &r.sim.Spec
	if r.sim.Stopped() {
		if s.StoppedAt = new(r.sim.Step); r.sim.Step <= spec.Transient && (spec.Velocity || spec.Lyapunov > 0) {
			r.env.Notice("the run stopped within its transient, before velocities or exponents were measured: lower --transient")
		}
	}
	if spec.Lyapunov == 0 {
		return nil
	}
	spectrum, err := r.sim.Spectrum()
	if s.Exponents = (&Exponents{LyapunovFrom: spec.Transient}); spectrum == nil {
		if err == nil && (s.StoppedAt == nil || r.sim.Step > spec.Transient) {
			r.env.Notice(fmt.Sprintf("no exponents were measured after step %d, as too little of the run lies beyond it: raise --steps", spec.Transient))
		}
		return err
	}
	if s.Exponents = (&Exponents{spectrum.Exponents, spectrum.Errors, spectrum.From}); spectrum.Unresolved {
		r.env.Notice("warning: steps stretched or shrank a vector by more than differences can measure, about e^12, so the exponents furthest from 0 are only bounds: weaken the kick, or ask for fewer")
	}
	return r.replace(lyapunovFile, func(w io.Writer) error { return writeConvergence(w, spectrum) })
}

// describeInstruments tells the figures what the instruments' files hold.
func (c *record) describeInstruments(figures *runplot.Run) {
	figures.Every, figures.Trace.FirstStep = c.Output.Every, c.Output.FirstTraceStep
	figures.Trace.Oscillators, _ = c.Output.Trace.Indices(figures.N) // a wrong list will not fit the file
	if s := c.Summary; s != nil && s.Exponents != nil {
		figures.Exponents = runplot.Exponents{Values: s.Lyapunov, Errors: s.LyapunovError}
	}
}

// writeConvergence writes the estimates so far, at some steps.
func writeConvergence(w io.Writer, s *lyapunov.Spectrum) error {
	table := bufio.NewWriter(w) // Flush reports any failure
	fmt.Fprint(table, "step")
	for k := range s.Exponents {
		fmt.Fprint(table, ",lyapunov", k+1)
	}
	for _, row := range s.History {
		fmt.Fprint(table, "\n", row.Step)
		for _, x := range row.Values {
			fmt.Fprint(table, ",", x)
		}
	}
	fmt.Fprintln(table)
	return table.Flush()
}
