package run

import (
	"encoding/json"
	"io"
	"runtime"
	"strconv"

	"mobgpu/internal/checkpoint"
	"mobgpu/internal/engine"
	"mobgpu/internal/host"
	"mobgpu/internal/version"
	"mobgpu/model"
)

const (
	statusRunning     = "running"
	statusInterrupted = "interrupted"
	statusFinished    = "finished"
)

// record is the content of run.json.
type record struct {
	Format     int        `json:"format"`
	Version    string     `json:"mobgpu"`
	Status     string     `json:"status"`
	Parameters Parameters `json:"parameters"`
	Output     output     `json:"output"`
	Hardware   hardware   `json:"hardware"`
	Summary    *Summary   `json:"summary,omitempty"`
}

type output struct {
	Frames          int64  `json:"frames"`
	FirstFrameStep  int64  `json:"first_frame_step,omitempty"`
	LastFrameStep   int64  `json:"last_frame_step,omitempty"`
	Velocity        bool   `json:"velocity"`
	Plots           bool   `json:"plots"`
	CheckpointEvery string `json:"checkpoint_every"`
}

type hardware struct {
	engine.Choice
	Processor string `json:"processor"`
	System    string `json:"system"`
	Ranks     int    `json:"ranks"`
}

// Parameters are those that a run really used, named as its flags are.
type Parameters struct {
	Model     string   `json:"model"`
	Kernel    string   `json:"kernel,omitempty"`
	N         int64    `json:"n"`
	Steps     int64    `json:"steps"`
	Transient int64    `json:"transient"`
	Epsilon   float64  `json:"epsilon"`
	Alpha     float64  `json:"alpha"`
	P         *float64 `json:"p,omitempty"`
	N1        int64    `json:"n1,omitempty"`
	B         *float64 `json:"b,omitempty"`
	Radius    *int64   `json:"radius,omitempty"`
	Period    float64  `json:"period"`
	Noise     float64  `json:"noise"`
	Seed      uint64   `json:"seed"`
	Init      string   `json:"init,omitempty"`
	InitFile  string   `json:"init_file,omitempty"`
	OmegaFile string   `json:"omega_file,omitempty"`
	*Distribution
	Precision int    `json:"precision"`
	Update    string `json:"update"`
}

// Distribution describes frequencies that did not come from a file.
type Distribution struct {
	OmegaDist model.Distribution `json:"omega_dist"`
	Omega0    float64            `json:"omega0"`
	Gamma     float64            `json:"gamma"`
	Sampling  model.Sampling     `json:"sampling"`
}

func (s *Spec) parameters() Parameters {
	m := s.Model
	p := Parameters{
		Model: string(m.Coupling), N: m.N, Steps: s.Steps, Transient: s.Transient,
		Epsilon: m.Epsilon, Alpha: m.Alpha, Period: m.Period, Noise: m.Noise, Seed: m.Seed,
		InitFile: s.InitFile, OmegaFile: s.OmegaFile, Precision: s.Precision, Update: s.Update,
	}
	if m.Coupling.IsRing() {
		p.Model, p.Kernel = "ring", string(m.Coupling)
	}
	switch m.Coupling {
	case model.TwoGroup:
		p.P, p.N1 = &m.P, m.N1
	case model.CosineRing:
		p.B = &m.B
	case model.SquareRing:
		p.Radius = &m.Radius
	}
	if m.Start.Kind != model.Given {
		p.Init = m.Start.String()
	}
	if f := m.Frequencies; f.Values == nil {
		p.Distribution = &Distribution{f.Distribution, f.Omega0, f.Gamma, f.Sampling}
	}
	return p
}

func (s Schedule) String() string {
	if s.Steps > 0 {
		return strconv.FormatInt(s.Steps, 10)
	}
	return s.Interval.String()
}

func (r *Run) writeRecord(status string, summary *Summary) error {
	if !r.writes() {
		return nil
	}
	s, p := &r.spec, &r.progress
	content := record{
		Format: checkpoint.Format, Version: version.String(), Status: status,
		Parameters: s.parameters(), Summary: summary,
		Output:   output{Frames: s.Frames, Velocity: s.Velocity, Plots: !s.NoPlots, CheckpointEvery: s.Checkpoints.String()},
		Hardware: hardware{r.engine.Choice(), host.Processor(), runtime.GOOS + "/" + runtime.GOARCH, r.env.Comm.Place().Size},
	}
	if p.Frames > p.LostFrames {
		content.Output.FirstFrameStep, content.Output.LastFrameStep = s.frameStep(p.LostFrames+1), s.frameStep(p.Frames)
	}
	return r.replace(recordFile, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(content)
	})
}
