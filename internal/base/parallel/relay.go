package parallel

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
)

// Relay carries a helper's panic to the goroutine that waits for it, where it can be
// recovered. A program that has mobgpu as a library must outlive it.
type Relay struct{ caught atomic.Pointer[string] }

// Catch is for the helper to defer.
func (r *Relay) Catch() {
	if cause := recover(); cause != nil {
		r.caught.CompareAndSwap(nil, new(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
	}
}

// Raise panics if a helper did.
func (r *Relay) Raise() {
	if cause := r.caught.Load(); cause != nil {
		panic(*cause)
	}
}
