package main

import (
	"context"
	"errors"
	"fmt"

	"mobgpu/internal/input"
	"mobgpu/internal/usage"
)

// inputs are the open files of --init-file and --omega-file. Either may be nil.
type inputs struct{ phases, frequencies *input.File }

func openInputs(ctx context.Context, s *settings, notice func(string)) (in inputs, err error) {
	if in.phases, err = openInput(ctx, s, "init", notice); err != nil {
		return in, err
	}
	if in.phases != nil && in.phases.LooksLikeDegrees() {
		notice(fmt.Sprintf("warning: the phases in %s look like degrees, but are read as radians", s.text["init-file"]))
	}
	if in.frequencies, err = openInput(ctx, s, "omega", notice); err != nil {
		in.close()
	}
	return in, err
}

func openInput(ctx context.Context, s *settings, prefix string, notice func(string)) (*input.File, error) {
	fileFlag, columnFlag := prefix+"-file", prefix+"-column"
	if !s.has(fileFlag) {
		if s.has(columnFlag) {
			return nil, usage.Errorf("--%s chooses a column of --%s: give that too", columnFlag, fileFlag)
		}
		return nil, nil
	}
	var file *input.File
	var err error
	opened := make(chan struct{})
	go func() { // a pipe can block for ever
		defer close(opened)
		file, err = input.Open(s.text[fileFlag], input.Options{Column: s.text[columnFlag], ColumnFlag: "--" + columnFlag})
	}()
	select {
	case <-opened:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if errors.Is(err, input.ErrTempFile) {
		return nil, err
	} else if err != nil {
		return nil, usage.Errorf("--%s: %w", fileFlag, err)
	}
	for _, note := range file.Notes() {
		notice(note)
	}
	return file, nil
}

func (in inputs) close() {
	for _, file := range []*input.File{in.phases, in.frequencies} {
		if file != nil {
			file.Close()
		}
	}
}
