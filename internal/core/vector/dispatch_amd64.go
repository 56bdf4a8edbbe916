package vector

import "golang.org/x/sys/cpu"

func assemblySets() []instructionSet {
	var sets []instructionSet
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		sets = append(sets, instructionSet{"avx512", setAVX512Float32(), setAVX512Float64()})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, instructionSet{"avx2", setAVX2Float32(), setAVX2Float64()})
	}
	return sets
}
