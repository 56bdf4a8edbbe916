#include "textflag.h"

// func touchThree(first *byte, stride int)
TEXT ·touchThree(SB), NOSPLIT, $0-16
	MOVQ first+0(FP), AX
	MOVQ stride+8(FP), BX
	LEAQ (AX)(BX*1), CX

line:
	PREFETCHT1 8192(AX)
	PREFETCHT1 8192(AX)(BX*1)
	PREFETCHT1 8192(AX)(BX*2)
	INCB       (AX)
	INCB       (AX)(BX*1)
	INCB       (AX)(BX*2)
	ADDQ       $64, AX
	CMPQ       AX, CX
	JCS        line
	RET
