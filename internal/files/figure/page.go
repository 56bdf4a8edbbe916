package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	pageBorder vg.Length = 5
	columnGap  vg.Length = 12
	rowGap     vg.Length = 7
)

// A page is a grid of panels. Frames have set sizes, and the page grows to hold
// what surrounds them, so frames line up and long labels squeeze nothing.
type page struct {
	title         []string
	plans         [][]plan
	columns, rows []margins // the greatest in each
	frameWidth    vg.Length
	frameHeights  []vg.Length
	size          vg.Point
}

// frameShape returns the width and usual aspect of a frame. One column comes to
// about 13 cm, and two or three to a journal's full width of about 18 cm.
func frameShape(columns int) (width vg.Length, aspect float64) {
	switch columns {
	case 1:
		return 320, 0.6
	case 2:
		return 180, 0.8
	}
	return 128, 0.9
}

func newPage(title string, rows [][]Panel) page {
	columns := 0
	for _, row := range rows {
		columns = max(columns, len(row))
	}
	width, usual := frameShape(columns)
	pg := page{columns: make([]margins, columns), frameWidth: snap(width)}
	for _, row := range rows {
		aspect := 0.1
		for _, p := range row {
			if p.Aspect > 0 {
				aspect = max(aspect, min(p.Aspect, 4))
			} else {
				aspect = max(aspect, usual)
			}
		}
		pg.addRow(row, snap(width*vg.Length(aspect)))
	}
	pg.size.X = 2*pageBorder - columnGap
	for _, m := range pg.columns {
		pg.size.X += m.left + pg.frameWidth + m.right + columnGap
	}
	from, to := pg.framesSpan()
	pg.title = wrapTitle(title, to-from)
	pg.size.Y += 2*pageBorder - rowGap + pg.headHeight()
	pg.size = vg.Point{X: snap(pg.size.X), Y: snap(pg.size.Y)}
	return pg
}

func (pg *page) addRow(row []Panel, height vg.Length) {
	var plans []plan
	var around margins
	for j, p := range row {
		plans = append(plans, newPlan(p, vg.Point{X: pg.frameWidth, Y: height}))
		m, column := plans[j].margins(), &pg.columns[j]
		column.left, column.right = max(column.left, m.left), max(column.right, m.right)
		around.top, around.bottom = max(around.top, m.top), max(around.bottom, m.bottom)
	}
	pg.plans, pg.rows = append(pg.plans, plans), append(pg.rows, around)
	pg.frameHeights = append(pg.frameHeights, height)
	pg.size.Y += around.top + height + around.bottom + rowGap
}

// framesSpan returns where the first column's frames begin and the last's end.
func (pg *page) framesSpan() (from, to vg.Length) {
	return pageBorder + pg.columns[0].left, pg.size.X - pageBorder - pg.columns[len(pg.columns)-1].right
}

func (pg *page) headHeight() vg.Length {
	if len(pg.title) == 0 {
		return 0
	}
	return titleHeight(pg.title) + textGap
}

func (pg *page) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	from, to := pg.framesSpan()
	y := pg.size.Y - pageBorder - pg.headHeight()
	drawTitle(c, pg.title, vg.Point{X: (from + to) / 2, Y: y + textGap})
	for i, row := range pg.plans {
		y -= pg.rows[i].top + pg.frameHeights[i]
		x := pageBorder
		for j, p := range row {
			x += pg.columns[j].left
			frame := c
			frame.Min = vg.Point{X: snap(x), Y: snap(y)}
			frame.Max = frame.Min.Add(vg.Point{X: pg.frameWidth, Y: pg.frameHeights[i]})
			p.draw(frame, pg.columns[j].left, pg.rows[i].top)
			x += pg.frameWidth + pg.columns[j].right + columnGap
		}
		y -= pg.rows[i].bottom + rowGap
	}
}
