package parallel

import "sync"

// Background runs one task at a time beside its owner. The zero value is ready.
type Background struct {
	running sync.WaitGroup
	panics  Relay
	err     error
}

// Start begins a task. Any earlier one must have been waited for.
func (b *Background) Start(task func() error) {
	b.running.Go(func() {
		defer b.panics.Catch()
		b.err = task()
	})
}

// Wait returns the error of the last task, if there was one, when that has ended.
func (b *Background) Wait() error {
	b.running.Wait()
	b.panics.Raise()
	return b.err
}
