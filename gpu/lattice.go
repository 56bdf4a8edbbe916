package gpu

import (
	"errors"
	"fmt"

	"mobgpu/gpu/internal/driver"
	"mobgpu/internal/core/backend"
)

// readableField is what a stencil, a convolution and a network have beyond a field.
type readableField interface {
	convolve(raw bool) error
	// storeField queues what puts U in the [runner.lastDrives], after a raw convolve.
	storeField() error
}

var errNotReadable = errors.New("gpu: the field is not a lattice's or a network's")

// latticeKind returns what the names of the steps of a [readableField] end in.
func latticeKind(p *backend.Plan) string {
	if p.Direct() {
		return "lattice"
	}
	return "stored"
}

// lastDrives returns the last pass's drives. No other pass reads them, so until then they are free.
func (b *runner) lastDrives() *columns { return &b.arguments.drives[len(b.plan.Passes)-1] }

func (b *runner) Convolve(raw bool) error {
	f, ok := b.field.(readableField)
	if !ok {
		return errNotReadable
	}
	return b.do(func() error {
		b.fieldStored = false
		return f.convolve(raw)
	})
}

func (b *runner) ReadField(at int64, dst []float64) error {
	f, ok := b.field.(readableField)
	if !ok {
		return errNotReadable
	}
	count := int64(len(dst) / 2)
	if at < 0 || at > b.plan.Count-count {
		return fmt.Errorf("gpu: the field has no %d values at index %d", count, at)
	}
	return b.do(func() error {
		if !b.fieldStored {
			if err := f.storeField(); err != nil {
				return err
			}
			b.fieldStored = true
		}
		values := make([]float64, min(count, stagingLength))
		for done := int64(0); done < count; done += stagingLength {
			chunk := values[:min(count-done, stagingLength)]
			for part, column := range b.lastDrives() {
				if err := b.download(b.offset(column, at+done), chunk); err != nil {
					return err
				}
				for k, x := range chunk {
					dst[2*(int(done)+k)+part] = x
				}
			}
		}
		return nil
	})
}

// offset returns the address that lies some numbers beyond another.
func (b *runner) offset(address driver.Pointer, numbers int64) driver.Pointer {
	return address + driver.Pointer(numbers*b.plan.Width())
}
