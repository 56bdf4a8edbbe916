package input

import (
	"bufio"
	"fmt"
	"slices"
)

// jsonParser reads a list of numbers, or a list of such lists. It is not
// built on encoding/json, which allocates for every token, knows no line
// numbers and cannot name the NaN that Python writes.
type jsonParser struct {
	*lexer
	values valueSpool
}

func (f *File) loadJSON(text *bufio.Reader) error {
	p := jsonParser{newLexer(text, ','), valueSpool{spool: f.newSpool()}}
	shape, err := p.document()
	if p.err != nil {
		return p.err
	}
	if err != nil {
		return err
	}
	data, err := p.values.finish()
	if err != nil {
		return err
	}
	return f.loadArray(data, shape, false)
}

func (p *jsonParser) document() ([]int64, error) {
	p.skipWhiteSpace()
	length, width, err := p.list(true)
	if err != nil {
		return nil, err
	}
	if p.skipWhiteSpace(); p.current != endOfFile {
		return nil, fmt.Errorf("line %d: %s follows the JSON list; keep one list and nothing else", p.line, p.word())
	}
	if width < 0 {
		return []int64{length}, nil
	}
	return []int64{length, width}, nil
}

// list reads from [ to ]. The width of each item is -1 if they are numbers.
func (p *jsonParser) list(outer bool) (length, width int64, err error) {
	p.advance()
	for p.skipWhiteSpace(); p.current != ']'; length++ {
		itemWidth := int64(-1)
		switch {
		case p.current == endOfFile:
			err = fmt.Errorf("line %d: the JSON list is cut off before its ]; copy or save the file again", p.line)
		case p.current != '[':
			err = p.number()
		case outer:
			itemWidth, _, err = p.list(false)
		default:
			err = fmt.Errorf("line %d: the JSON lists are nested three deep; save a flat list", p.line)
		}
		if err != nil {
			return 0, 0, err
		}
		if length > 0 && itemWidth != width {
			return 0, 0, fmt.Errorf("line %d: item %d of the JSON list differs in length from the first; save a flat list", p.line, length+1)
		}
		width = itemWidth
		if p.skipWhiteSpace(); p.current == ',' {
			p.advance()
			p.skipWhiteSpace()
		} else if p.current != ']' && p.current != endOfFile {
			return 0, 0, fmt.Errorf("line %d: the JSON list has no comma before %s; add the commas, or remove the brackets", p.line, p.word())
		}
	}
	p.advance()
	return length, width, nil
}

func (p *jsonParser) number() error {
	c := p.word()
	value, err := c.value()
	if err != nil {
		return fmt.Errorf("line %d: %w", p.line, err)
	}
	return p.values.add(value)
}

func (p *jsonParser) word() cell {
	p.text = p.text[:0]
	for !slices.Contains([]int{',', ']', '\n', endOfFile}, p.current) && !p.atBlank() {
		p.keep()
	}
	return newCell(p.text, false)
}

func (p *jsonParser) skipWhiteSpace() {
	for p.atBlank() || p.current == '\n' {
		p.advance()
	}
}
