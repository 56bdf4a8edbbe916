package run

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/sim/setup"
)

// chooseTransient sets the transient of a resumed run: the one asked for, if any,
// or else the old one, unless the run is cut short within that.
func (r *Run) chooseTransient(s *setup.Spec, step int64, asked *int64) error {
	switch {
	case asked == nil && s.Steps > s.Transient:
	case asked == nil && s.Steps > step:
		s.Transient = max(step, s.Steps/2)
	case asked == nil: // it ends where it stands, so only the history is left to average
		s.Transient = s.Steps / 2
		if s.Velocity {
			s.Velocity = false
			r.env.Notice(fmt.Sprintf("the run ends at step %d, before any velocity was measured, so it no longer records velocities", step))
		}
	case *asked >= max(s.Steps, 1):
		return usage.Errorf("transient is %d and steps is %d, which leaves nothing to average: raise the total with --steps", *asked, s.Steps)
	case s.Velocity && *asked >= 0 && *asked < step && *asked != s.Transient:
		return usage.Errorf("transient is %d, but the checkpoint is at step %d, and velocities cannot be measured back in time: give --transient %[2]d or more, with --steps above that", *asked, step)
	default:
		s.Transient = *asked
	}
	return nil
}

// restartAverages makes the averages those of a run that always had this transient.
// If the history starts too late for that, the transient must end later.
func (r *Run) restartAverages(mayEndLater bool) error {
	s, p := &r.sim.Spec, &r.progress
	if s.Transient >= p.Step {
		return nil
	}
	if r.writes() {
		if err := r.averageHistory(); err != nil {
			return err
		}
	}
	averaged := []int64{p.Averages[0].Count}
	if err := r.env.Comm.Sum(averaged); err != nil {
		return err
	}
	earliest := p.Step - averaged[0]
	if earliest > s.Transient && !mayEndLater {
		return usage.Errorf("transient is %d, but %s lacks steps up to %d: give --transient %[3]d or more", s.Transient, orderFile, earliest)
	}
	s.Transient = earliest
	return nil
}

// averageHistory averages the rows of order.csv after the transient. They read back
// exactly, so the averages have the bits of an unbroken run's.
func (r *Run) averageHistory() error {
	p := &r.progress
	if p.Order.Bytes == 0 || r.sim.Spec.Stride() > 1 { // the whole history starts with the checkpoint's step
		r.sim.Average(r.sim.Engine.Order())
		return nil
	}
	return r.files.folder.ReadLog(orderFile, r.orderHeader(), p.Order, func(rows *bufio.Scanner) error {
		for rows.Scan() {
			fields := strings.Split(rows.Text(), ",") // the step, then pairs of R and θ
			step, err := strconv.ParseInt(fields[0], 10, 64)
			for k := 0; err == nil && step > r.sim.Spec.Transient && k < len(fields)/2; k++ {
				var modulus float64
				modulus, err = strconv.ParseFloat(fields[1+2*k], 64)
				p.Averages[k].Add(modulus)
			}
			if err != nil {
				return err
			}
		}
		return rows.Err()
	})
}
