//go:build !purego

#include "textflag.h"

// SPLIT leaves in CX the values in whole vectors, and in K1 the lanes of the rest.
#define SPLIT \
	MOVQ  CX, AX     \
	ANDQ  $7, AX     \
	SUBQ  AX, CX     \
	MOVL  $0xff, BX  \
	BZHIL AX, BX, BX \
	KMOVW BX, K1     \
	XORQ  AX, AX

TEXT ·addScaledVector(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         count+16(FP), CX
	VBROADCASTSD factor+24(FP), Z20
	SPLIT
	JMP          check

block:
	VMOVUPD     (DI)(AX*8), Z16
	VFMADD231PD (SI)(AX*8), Z20, Z16
	VMOVUPD     Z16, (DI)(AX*8)
	ADDQ        $8, AX

check:
	CMPQ        AX, CX
	JLT         block
	VMOVUPD.Z   (DI)(AX*8), K1, Z16
	VFMADD231PD (SI)(AX*8), Z20, K1, Z16
	VMOVUPD     Z16, K1, (DI)(AX*8)
	RET

TEXT ·eliminateVector(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         weights+16(FP), DX
	MOVQ         count+24(FP), CX
	VBROADCASTSD factor+32(FP), Z20
	SPLIT
	JMP          check

block:
	VMOVUPD      (DI)(AX*8), Z16
	VMOVUPD      (DX)(AX*8), Z17
	VFNMADD231PD Z16, Z16, Z17
	VFMADD231PD  (SI)(AX*8), Z20, Z16
	VFMADD231PD  Z16, Z16, Z17
	VMOVUPD      Z16, (DI)(AX*8)
	VMOVUPD      Z17, (DX)(AX*8)
	ADDQ         $8, AX

check:
	CMPQ         AX, CX
	JLT          block
	VMOVUPD.Z    (DI)(AX*8), K1, Z16
	VMOVUPD.Z    (DX)(AX*8), K1, Z17
	VFNMADD231PD Z16, Z16, Z17
	VFMADD231PD  (SI)(AX*8), Z20, K1, Z16
	VFMADD231PD  Z16, Z16, Z17
	VMOVUPD      Z16, K1, (DI)(AX*8)
	VMOVUPD      Z17, K1, (DX)(AX*8)
	RET
