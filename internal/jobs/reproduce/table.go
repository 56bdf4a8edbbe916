package reproduce

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
)

// table is the content of a CSV file, whose name is the result's with a suffix.
type table struct {
	suffix string
	rows   [][]string
}

func newTable(suffix, header string) *table {
	return &table{suffix, [][]string{strings.Split(header, ",")}}
}

// add appends a row. Numbers keep every digit, and nil is an empty cell.
func (t *table) add(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if cell != nil {
			row[i] = fmt.Sprint(cell)
		}
	}
	t.rows = append(t.rows, row)
}

func (t *table) write(w io.Writer) error { return csv.NewWriter(w).WriteAll(t.rows) }

func checkTable(checks []Check) *table {
	t := newTable("-checks", "quantity,measured,relation,expected,tolerance,verdict")
	for _, c := range checks {
		measured, expected, tolerance := c.values()
		t.add(c.Quantity, measured, c.Relation, expected, tolerance, c.Verdict())
	}
	return t
}
