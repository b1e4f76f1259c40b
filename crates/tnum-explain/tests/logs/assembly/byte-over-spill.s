# verdict: out-of-bounds
# because: one byte of the spilled index is replaced
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 63
	*(u64 *)(r10 - 8) = r6
	r1 = 0
	*(u64 *)(r10 - 16) = r1
	*(u8 *)(r10 - 7) = r7
	r6 = *(u64 *)(r10 - 8)
	r6 &= 1023
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
