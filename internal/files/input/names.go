package input

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// width counts the columns up to the last that has a name or a value.
func (t *table) width() int64 {
	width := max(t.first.used, int64(len(t.columns)))
	for _, names := range t.headers {
		width = max(width, int64(len(names)))
	}
	return width
}

// names returns the column names of each header, or else of the comment.
func (t *table) names() [][]string {
	if len(t.headers) > 0 {
		return t.headers
	}
	return [][]string{t.legend}
}

func (t *table) name(column int) string {
	if names := t.names()[0]; column < len(names) {
		return names[column]
	}
	return ""
}

// columnsNamed prefers exact matches to loose ones.
func (t *table) columnsNamed(wanted string) []int64 {
	var exact, loose []int64
	for _, names := range t.names() {
		for i, header := range names {
			if header == wanted && !slices.Contains(exact, int64(i)) {
				exact = append(exact, int64(i))
			}
			if sameName(header, wanted) && !slices.Contains(loose, int64(i)) {
				loose = append(loose, int64(i))
			}
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return loose
}

func (t *table) describe(column int) string {
	if t.name(column) == "" {
		return strconv.Itoa(column + 1)
	}
	return fmt.Sprintf("%d (%s)", column+1, quote(t.name(column)))
}

func (t *table) describeColumns() string {
	const listed = 8
	var choices []string
	for i := range int(min(t.width(), listed)) {
		choices = append(choices, t.describe(i))
	}
	if t.width() > listed {
		choices = append(choices, fmt.Sprintf("… %d", t.width()))
	}
	return strings.Join(choices, ", ")
}
