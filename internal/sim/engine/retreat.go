package engine

import "mobgpu/internal/core/backend"

// A step with this much work hides the cost of a call, on one machine's processor and elsewhere.
const singleStepWork, singleStepWorkElsewhere = 1 << 16, 1 << 23

// landmarkSpacing is the steps from one snapshot to the next, which hide what it costs to take.
const landmarkSpacing = 1024

// landmark is a recent snapshot, from which all steps were taken with travel or all without.
type landmark struct {
	*Snapshot
	valid, travel bool
}

// AdvanceWarily is [Engine.Advance], after which [Engine.Retreat] can take some of its steps back.
// Long steps are taken singly. Short ones are replayed from a snapshot, as the bits are the same.
func (e *Engine) AdvanceWarily(limit int64, travel bool) ([]backend.Sums, error) {
	enough := int64(singleStepWork)
	if e.choice.Backend == CUDA || e.ranks != nil { // ranks must agree, whatever they run on
		enough = singleStepWorkElsewhere
	}
	if e.plan.Work()/int64(e.place.Size) >= enough || limit == 1 && !e.landmark.valid {
		return e.Advance(1, travel)
	}
	if l := &e.landmark; !l.valid || l.travel != travel || e.Step()-l.Step >= landmarkSpacing {
		if l.Snapshot == nil {
			l.Snapshot = e.NewSnapshot(true)
		}
		if err := e.Take(l.Snapshot); err != nil {
			return nil, err
		}
		l.valid, l.travel = true, travel
	}
	return e.Advance(limit, travel)
}

// Retreat takes back the last steps of [Engine.AdvanceWarily], but not all of them.
func (e *Engine) Retreat(steps int64) (err error) {
	end := e.Step() - steps
	if steps > 0 {
		err = e.Return(e.landmark.Snapshot)
	}
	for err == nil && e.Step() < end {
		_, err = e.Advance(end-e.Step(), e.landmark.travel)
	}
	return err
}
