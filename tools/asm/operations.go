package main

// apply records result = op(args...).
func (k *kernel) apply(op operation, args ...*value) *value {
	return k.record(step{args: args, emit: func(_ int, results, args []vector) { k.compute(op, results[0], args...) }})
}

func (k *kernel) add(a, b *value) *value    { return k.apply(opAdd, a, b) }
func (k *kernel) sub(a, b *value) *value    { return k.apply(opSub, a, b) }
func (k *kernel) mul(a, b *value) *value    { return k.apply(opMul, a, b) }
func (k *kernel) div(a, b *value) *value    { return k.apply(opDiv, a, b) }
func (k *kernel) max(a, b *value) *value    { return k.apply(opMax, a, b) }
func (k *kernel) sqrt(a *value) *value      { return k.apply(opSqrt, a) }
func (k *kernel) and(a, b *value) *value    { return k.apply(opAnd, a, b) }
func (k *kernel) andNot(a, b *value) *value { return k.apply(opNotAnd, b, a) }
func (k *kernel) or(a, b *value) *value     { return k.apply(opOr, a, b) }
func (k *kernel) xor(a, b *value) *value    { return k.apply(opXor, a, b) }

func (k *kernel) addWords(a, b *value) *value { return k.apply(opAddWords, a, b) }
func (k *kernel) subWords(a, b *value) *value { return k.apply(opSubWords, a, b) }

func (k *kernel) signBit() *value { return k.word(1 << (k.bits - 1)) }
