//go:build !gorgonia && !nocuda && (amd64 || arm64)

package driver

import "golang.org/x/sys/windows"

const libraryName = "nvcuda.dll"

// openLibrary looks for a bare name in System32 alone, never in the working folder.
func openLibrary(name string) (uintptr, error) {
	library, err := windows.LoadLibraryEx(name, 0, windows.LOAD_LIBRARY_SEARCH_SYSTEM32)
	return uintptr(library), err
}

func findSymbol(library uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(library), name)
}
