# verdict: safe-on-path
# because: the low byte of the result was masked before the swap
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 0x3f00
	r6 = be16 r6
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
