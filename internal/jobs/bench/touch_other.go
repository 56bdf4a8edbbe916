//go:build !amd64

package bench

// touchLines adds 1 to the first byte of each cache line. Memory must deliver the
// whole line and take it back, just as for vector code.
func touchLines(block []byte) {
	n := len(block) / streams
	a, b, c := block[:n], block[n:][:n], block[2*n:][:n]
	for i := 0; i < n; i += cacheLine {
		a[i]++
		b[i]++
		c[i]++
	}
}
