package param

import (
	"errors"
	"fmt"
	"strings"
)

// These values hand what they read to a function, so that its owner need not write to
// a list that it shares.

type table struct {
	rows     [][]float64
	set      func([][]float64)
	parse    func(string) (float64, error)
	limit    float64
	maxCells int
}

// Table declares rows of numbers within ±limit, spelt as in "1,0.5;0.5,1".
func Table(rows [][]float64, set func([][]float64), parse func(string) (float64, error), limit float64, maxCells int) Tabular {
	return table{rows, set, parse, limit, maxCells}
}

func (t table) Get() any                  { return t.rows }
func (t table) SetTable(rows [][]float64) { t.set(rows) }
func (t table) MaxCells() int             { return t.maxCells }

func (t table) Set(text string) error {
	var rows [][]float64
	for line := range strings.SplitSeq(strings.TrimSuffix(strings.TrimSpace(text), ";"), ";") {
		row, err := ParseList(t.parse)(line)
		if err != nil {
			return fmt.Errorf("row %d: %w", len(rows)+1, err)
		}
		rows = append(rows, row)
	}
	t.set(rows)
	return nil
}

func (t table) Check(name string) error {
	for i, row := range t.rows {
		for k, x := range row {
			if !(-t.limit <= x && x <= t.limit) {
				return CheckRange(fmt.Sprintf("entry %d in row %d of %s", k+1, i+1, name), x, -t.limit, t.limit)
			}
		}
	}
	return nil
}

type array func(shape []int64, re, im []float64)

// Array declares an array that comes from a file.
func Array(set func(shape []int64, re, im []float64)) Arrayed { return array(set) }

func (a array) SetArray(shape []int64, re, im []float64) { a(shape, re, im) }
func (array) Get() any                                   { return nil }
func (array) Set(string) error                           { return errors.New("it must name a file") }
func (array) Check(string) error                         { return nil }

type counts struct {
	values []int64
	set    func([]int64)
}

// Counts declares whole numbers, spelt as in "300,700".
func Counts(values []int64, set func([]int64)) Value { return counts{values, set} }

func (c counts) Get() any         { return c.values }
func (counts) Check(string) error { return nil }

func (c counts) Set(text string) error {
	values, err := ParseList(ParseCount[int64])(text)
	if err == nil {
		c.set(values)
	}
	return err
}

type each struct {
	Real
	member string
	values []float64
	set    func([]float64)
}

// ForEach lets a [Real] parameter take a list too, with a value for each member of something.
// While the list is nil, the one value stands for all.
func (p Parameter) ForEach(member string, values []float64, set func([]float64)) Parameter {
	p.Value, p.Help = each{p.Value.(Real), member, values, set}, p.Help+"; or a list, with one for each "+member
	return p
}

func (e each) Get() any {
	if len(e.values) > 0 {
		return e.values
	}
	return e.Real.Get()
}

func (e each) Set(text string) error {
	if !strings.Contains(text, ",") {
		if len(e.values) > 0 {
			e.set(nil)
		}
		return e.Real.Set(text)
	}
	values, err := ParseList(e.parse)(text)
	if err == nil {
		e.set(values)
	}
	return err
}

func (e each) Check(name string) error {
	for i, x := range e.values {
		if !(e.low <= x && x <= e.high) {
			return CheckRange(fmt.Sprintf("%s of %s %d", name, e.member, i+1), x, e.low, e.high)
		}
	}
	return e.Real.Check(name)
}
