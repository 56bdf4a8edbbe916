package run

import (
	"bytes"
	"os"
	"path/filepath"

	"mobgpu/internal/base/host"
	"mobgpu/internal/base/usage"
	"mobgpu/internal/files/folder"
	"mobgpu/internal/files/npy"
)

// checkTraceFits refuses a trace whose rows to come the disk cannot hold.
// kept is how much of a present trace.npy stays.
func (r *Run) checkTraceFits(kept int64) error {
	s := &r.sim.Spec
	if s.Trace == "" || !r.writes() {
		return nil
	}
	free, known := folder.FreeSpace(r.env.Dir)
	if old, err := os.Stat(filepath.Join(r.env.Dir, traceFile)); err == nil {
		free += max(old.Size()-kept, 0)
	}
	rows := s.Steps/s.Stride() - r.sim.Step/s.Stride()
	if kept == 0 {
		rows++
	}
	if need := 8 * float64(rows) * float64(r.sim.TraceWidth()); known && need > float64(free) {
		return usage.Errorf("%d rows of %d phases would take %s in %s, but its disk has %s free: raise --every, trace fewer oscillators, or take fewer steps",
			rows, r.sim.TraceWidth(), host.Bytes(int64(min(need, 1<<62))), traceFile, host.Bytes(free))
	}
	return nil
}

func (r *Run) traceHeader() []byte {
	var header bytes.Buffer
	_ = npy.WriteHeader(&header, "<f8", r.files.traced/r.sim.TraceWidth(), r.sim.TraceWidth()) // a buffer takes anything
	return header.Bytes()
}

// openTrace opens trace.npy where the checkpoint left it. A new one begins with the present
// step, if that has a row, and all ranks have a part in that.
func (r *Run) openTrace() (err error) {
	s, p := &r.sim.Spec, &r.progress
	if s.Trace == "" {
		return nil
	}
	written := []int64{0}
	if r.writes() {
		written[0], r.files.traced = p.Trace.Bytes, p.Trace.Bytes/8
		if r.files.trace, err = r.files.folder.OpenLog(traceFile, r.traceHeader(), p.Trace); err != nil {
			return err
		}
	}
	if err := r.env.Comm.Sum(written); err != nil || written[0] > 0 {
		return err
	}
	p.TraceFrom = (r.sim.Step + s.Stride() - 1) / s.Stride() * s.Stride()
	return r.sim.TraceRow(r.logTrace)
}

func (r *Run) logTrace(phases []float64) error {
	if r.files.trace == nil {
		return nil
	}
	r.files.record, r.files.traced = npy.AppendFloat64s(r.files.record[:0], phases), r.files.traced+int64(len(phases))
	return r.files.trace.Append(r.files.record)
}
