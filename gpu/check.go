package gpu

import (
	"cmp"
	"sync"
)

// verdict is what a check of some kernels has found.
type verdict struct {
	sync.Mutex
	known, passed bool
}

// CheckOnce reports whether a GPU passes a check. The verdict on each kind, which may be any
// comparable value, is kept as long as the compiled kernels are. An error is no verdict.
func CheckOnce(device int, kind any, check func() (passed bool, err error)) (passed bool, err error) {
	_, c, err := enter(device)
	if err != nil {
		return false, err
	}
	entry, _ := c.verdicts.LoadOrStore(kind, new(verdict))
	v := entry.(*verdict)
	v.Lock()
	defer v.Unlock()
	if !v.known {
		v.passed, err = check()
		v.known = err == nil
	}
	return v.passed, cmp.Or(err, c.release())
}
