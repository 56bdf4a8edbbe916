package vector

// Go requires NEON of every arm64 processor, so there is nothing to detect.
func assemblySets() []instructionSet {
	return []instructionSet{{"neon", setNEONFloat32(), setNEONFloat64()}}
}
