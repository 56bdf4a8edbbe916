package bench

// touchLines is the loop of touch_other.go, with the prefetching that the kernels
// have. Without it, they would outrun what is meant to be their limit.
func touchLines(block []byte) {
	if n := len(block) / streams; n > 0 {
		touchThree(&block[0], n)
	}
}

//go:noescape
func touchThree(first *byte, stride int)
