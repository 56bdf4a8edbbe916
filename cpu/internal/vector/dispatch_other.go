//go:build !amd64

package vector

func assemblySets() []instructionSet { return nil }
