// Package driver is the part of the CUDA driver API that package gpu uses.
//
// It has two bindings. The default loads the driver at run time through purego,
// needs no cgo, and can report that there is no driver. The build tag "gorgonia"
// selects gorgonia.org/cu, which links the driver at build time.
package driver
