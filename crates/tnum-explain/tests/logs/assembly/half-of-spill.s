# verdict: safe-on-path
# because: the upper half of the slot holds the checked index
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 63
	r6 <<= 32
	*(u64 *)(r10 - 8) = r6
	w6 = *(u32 *)(r10 - 4)
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
