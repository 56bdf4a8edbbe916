package run

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"mobgpu/internal/base/host"
	"mobgpu/internal/base/usage"
	"mobgpu/internal/base/version"
	"mobgpu/internal/files/checkpoint"
	"mobgpu/internal/sim/engine"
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
	if status == statusInterrupted && r.files.unsaved != nil { // that status promises a checkpoint of this step
		return fmt.Errorf("interrupted after step %d, but %s goes on from an earlier one: %w", r.progress.Step, resumeCommand(r.env.Dir), r.files.unsaved)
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

func readRecord(dir string) (*record, error) {
	path := filepath.Join(dir, recordFile)
	text, err := os.ReadFile(path)
	if err != nil && IsFolder(dir) && !exists(path) {
		return nil, usage.Errorf("%s is missing: %s writes it again", path, resumeCommand(dir))
	} else if err != nil {
		return nil, usage.Errorf("%w: name a folder that --out wrote", err)
	}
	var content record
	err = json.Unmarshal(text, &content)
	switch {
	case content.Format > checkpoint.Format:
		return nil, checkpoint.TooNew(path, content.Format, checkpoint.Format)
	case err != nil || content.Format < 1:
		return nil, usage.Errorf("%s is damaged: %s writes it again", path, resumeCommand(dir))
	}
	return &content, nil
}
