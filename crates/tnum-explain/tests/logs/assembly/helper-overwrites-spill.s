# verdict: out-of-bounds
# because: the helper writes over the checked index
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 63
	*(u64 *)(r10 - 8) = r6
	r1 = 0
	*(u64 *)(r10 - 16) = r1
	r1 = r10
	r1 += -16
	r2 = 9
	r3 = 0
	call 113
	r6 = *(u64 *)(r10 - 8)
	r6 &= 255
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
