package cuda

import _ "embed" // for the PTX

var (
	//go:embed ptx/atan2_32.ptx
	atan2Single string
	//go:embed ptx/atan2_64.ptx
	atan2Double string
	//go:embed ptx/rational_32.ptx
	rationalSingle string
	//go:embed ptx/rational_64.ptx
	rationalDouble string
)

// PTX returns the module for float32 or float64, and for the rational or the
// ATAN2 update. Its kernels' names and parameters may change in any release.
func PTX(single, rational bool) string {
	switch {
	case single && rational:
		return rationalSingle
	case single:
		return atan2Single
	case rational:
		return rationalDouble
	}
	return atan2Double
}
