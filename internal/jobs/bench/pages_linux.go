package bench

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for the pages that the CPU back end's columns get.
func preferHugePages(block []byte) {
	skip := -uintptr(unsafe.Pointer(&block[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(block[skip:], unix.MADV_HUGEPAGE) // a hint: small pages work too
}
