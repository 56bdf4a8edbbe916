package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/files/input"
)

// inputs are the open files of --init-file and --omega-file. Either may be nil.
type inputs struct{ phases, frequencies *input.File }

func openInputs(ctx context.Context, s *settings, notice func(string)) (inputs, error) {
	var in inputs
	opened := make(chan error, 1)
	go func() { opened <- in.open(s) }() // a pipe can block for ever
	select {
	case err := <-opened:
		if err != nil {
			in.close()
			return inputs{}, err
		}
	case <-ctx.Done():
		return inputs{}, ctx.Err()
	}
	for _, file := range in.files() {
		for _, note := range file.Notes() {
			notice(note)
		}
	}
	if in.phases != nil && in.phases.LooksLikeDegrees() {
		notice(fmt.Sprintf("warning: the phases in %s look like degrees, but are read as radians", s.text["init-file"]))
	}
	return in, nil
}

// open reads both files before it settles either, since the length of each,
// like --n, can decide how the other is read.
func (in *inputs) open(s *settings) (err error) {
	if in.phases, err = openInput(s, "init", input.Phases); err != nil {
		return err
	}
	if in.frequencies, err = openInput(s, "omega", input.Frequencies); err != nil {
		return err
	}
	n, err := parseCount[int64](s.text["n"])
	if err != nil {
		n = 0 // not given, or for readN to refuse
	}
	if err := input.Settle(n, in.files()...); err != nil {
		return usage.Errorf("%w", err)
	}
	return nil
}

func openInput(s *settings, prefix string, quantity *regexp.Regexp) (*input.File, error) {
	fileFlag, columnFlag := prefix+"-file", prefix+"-column"
	if !s.has(fileFlag) {
		if s.has(columnFlag) {
			return nil, usage.Errorf("--%s chooses a column of --%s: give that too", columnFlag, fileFlag)
		}
		return nil, nil
	}
	file, err := input.Open(s.text[fileFlag], input.Options{Column: s.text[columnFlag], ColumnFlag: "--" + columnFlag, Quantity: quantity})
	if err != nil && !errors.Is(err, input.ErrTempFile) {
		return nil, usage.Errorf("--%s: %w", fileFlag, err)
	}
	return file, err
}

func (in *inputs) files() []*input.File {
	return slices.DeleteFunc([]*input.File{in.phases, in.frequencies}, func(file *input.File) bool { return file == nil })
}

func (in *inputs) close() {
	for _, file := range in.files() {
		file.Close()
	}
}
