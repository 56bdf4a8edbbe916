package run

import (
	"crypto/sha256"
	"encoding/hex"
	"math"

	"mobgpu/internal/core/exact"
	"mobgpu/internal/jobs/predict"
	"mobgpu/internal/sim/engine"
	"mobgpu/model"
)

// coherenceBins is the width of the ring's picture in a terminal.
const coherenceBins = 64

// Summary is a finished run's parameters and results. Scripts rely on its JSON keys.
type Summary struct {
	Parameters
	engine.Choice
	Ranks int `json:"ranks"`

	R     float64 `json:"r"`
	Theta float64 `json:"theta"`
	RMean float64 `json:"r_mean"`
	RStd  float64 `json:"r_std"`
	*Groups
	*Ring
	predict.Prediction

	// Trapped is "unstable" or "unknown" if the run ended in a state that only its
	// exact symmetry may be holding, and empty if not, or if that state is stable.
	Trapped string `json:"trapped,omitempty"`
	// Notices is all that was said about the input and the result. It is never nil.
	Notices []string `json:"notices"`

	Seconds          float64 `json:"seconds"`
	UpdatesPerSecond float64 `json:"updates_per_second"`
	StateSHA256      string  `json:"state_sha256"`
}

// Groups is the part of a summary that twogroup has.
type Groups struct {
	R1     float64 `json:"r1"`
	R2     float64 `json:"r2"`
	R1Mean float64 `json:"r1_mean"`
	R2Mean float64 `json:"r2_mean"`
	R1Std  float64 `json:"r1_std"`
	R2Std  float64 `json:"r2_std"`
}

// Ring is the part of a summary that rings have.
type Ring struct {
	FieldMin float64 `json:"field_min"`
	FieldMax float64 `json:"field_max"`
	// Coherence is the modulus of the local order parameter, round the ring.
	Coherence []float64 `json:"-"`
}

// finish writes the final arrays, and takes the summary from them as they pass.
func (r *Run) finish() (*Summary, error) {
	s := r.summarise()
	digest := sha256.New()
	if err := r.writeArray("phases.npy", r.engine.Phases(), func(_ []float64, data []byte) { digest.Write(data) }); err != nil {
		return nil, err
	}
	s.StateSHA256 = hex.EncodeToString(digest.Sum(nil))
	if r.spec.Model.Coupling.IsRing() {
		var err error
		if s.Ring, err = r.finishRing(); err != nil {
			return nil, err
		}
	}
	if r.spec.Velocity {
		if err := r.writeArray("velocity.npy", r.engine.Velocities(r.spec.Steps-r.spec.Transient), nil); err != nil {
			return nil, err
		}
	}
	if err := r.judgeEnd(s); err != nil {
		return nil, err
	}
	s.Notices = append([]string{}, r.progress.Notices...)
	return s, r.writeRecord(statusFinished, s)
}

func (r *Run) summarise() *Summary {
	p, order := &r.progress, r.engine.Order()
	s := &Summary{
		Parameters: r.spec.parameters(), Choice: r.engine.Choice(), Ranks: r.env.Comm.Place().Size,
		Seconds: p.Seconds,
	}
	if p.Seconds > 0 {
		s.UpdatesPerSecond = float64(r.spec.Model.N) * float64(p.Step) / p.Seconds
	}
	s.R, s.Theta = engine.Polar(order.Z)
	s.RMean, s.RStd = p.Averages[0].or(s.R)
	if r.spec.Model.Coupling == model.TwoGroup {
		g := &Groups{R1: engine.Modulus(order.Z1), R2: engine.Modulus(order.Z2)}
		g.R1Mean, g.R1Std = p.Averages[1].or(g.R1)
		g.R2Mean, g.R2Std = p.Averages[2].or(g.R2)
		s.Groups = g
	}
	return s
}

func (r *Run) finishRing() (*Ring, error) {
	field, err := r.engine.Field()
	if err != nil {
		return nil, err
	}
	least, most := math.MaxFloat64, 0.0
	err = r.writeArray("field.npy", field, func(values []float64, _ []byte) {
		for i := 0; i < len(values); i += 2 {
			norm := exact.Norm(values[i], values[i+1])
			if norm < least {
				least = norm
			}
			if norm > most {
				most = norm
			}
		}
	})
	if err != nil {
		return nil, err
	}
	ring := &Ring{FieldMin: math.Sqrt(least), FieldMax: math.Sqrt(most)}
	bins := make([]complex128, r.spec.bins(coherenceBins))
	err = r.engine.LocalOrder(bins)
	for _, z := range bins {
		ring.Coherence = append(ring.Coherence, engine.Modulus(z))
	}
	return ring, err
}
