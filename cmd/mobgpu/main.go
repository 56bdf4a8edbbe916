// Command mobgpu simulates millions of phase oscillators coupled by Möbius maps.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/mpi"
	"mobgpu/internal/run"
	"mobgpu/internal/usage"
)

const (
	exitFailure = 1
	exitUsage   = 2
	exitSignal  = 128

	// leaderHeadStart lets rank 0 be the one to report an error that all ranks share.
	leaderHeadStart = 2 * time.Second
)

func main() { os.Exit(execute(os.Args)) }

func execute(args []string) int {
	ctx := untilSignal()
	job, err := mpi.Join()
	if err != nil {
		return report(ctx, os.Stderr, err)
	}
	app := newApp(job)
	err = app.RunContext(ctx, flagsFirst(app, args))
	if err == nil || errors.As(err, new(run.Interrupted)) { // all ranks arrive here together
		status := report(ctx, app.ErrWriter, err)
		job.Leave()
		return status
	}
	if place := job.Place(); !place.Leads() {
		time.Sleep(leaderHeadStart)
		err = fmt.Errorf("rank %d: %w", place.Rank, err)
	}
	status := report(ctx, os.Stderr, err)
	job.Abort(status)
	return status
}

// signalled is the cause of a context that a signal ended.
type signalled struct{ signal syscall.Signal }

func (s signalled) Error() string { return s.signal.String() }

// untilSignal returns a context that ends at SIGINT or SIGTERM. A second SIGINT kills.
func untilSignal() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		received, _ := (<-signals).(syscall.Signal)
		signal.Reset(os.Interrupt)
		cancel(signalled{received})
	}()
	return ctx
}

// report prints an error, if there is one, and returns the exit status.
func report(ctx context.Context, w io.Writer, err error) int {
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		err = errInterrupted
	}
	fmt.Fprintln(w, "mobgpu:", err)
	switch {
	case errors.Is(err, errInterrupted) || errors.As(err, new(run.Interrupted)):
		cause := signalled{syscall.SIGTERM} // for a rank that another's signal stopped
		errors.As(context.Cause(ctx), &cause)
		return exitSignal + int(cause.signal)
	case usage.Is(err) || errors.As(err, new(cli.ExitCoder)): // the library's own: an unknown help topic
		return exitUsage
	}
	return exitFailure
}

var errInterrupted = errors.New("interrupted")
