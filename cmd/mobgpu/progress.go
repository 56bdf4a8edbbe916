package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

// progress is a bar with the time left. It shows only on a terminal.
type progress struct {
	terminal *os.File
	unit     string
	start    int64 // work done earlier, which must not count towards the rate
	bar      *progressbar.ProgressBar
}

func newProgress(c *cli.Context, unit string) *progress {
	if file, ok := c.App.ErrWriter.(*os.File); ok && !c.Bool("quiet") && term.IsTerminal(int(file.Fd())) {
		return &progress{terminal: file, unit: unit}
	}
	return &progress{}
}

func (p *progress) show(done, total int64) {
	if p.terminal == nil || p.bar == nil && done >= total {
		return
	}
	if p.bar == nil {
		p.start = done
		p.bar = progressbar.NewOptions64(total-done,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetDescription(p.unit),
			progressbar.OptionSetWidth(30), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(true), progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set64(done - p.start) // a run goes on without its bar
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// Write puts a notice on the terminal, in place of the bar.
func (p *progress) Write(text []byte) (int, error) {
	p.clear()
	return p.terminal.Write(text)
}
