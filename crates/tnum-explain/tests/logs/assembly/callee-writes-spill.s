# verdict: out-of-bounds
# because: the callee replaces the index on the stack of its caller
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
	r1 += -8
	r2 = r7
	call replace
	r6 = *(u64 *)(r10 - 8)
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
replace:
	r2 &= 127
	*(u64 *)(r1 + 0) = r2
	r0 = 0
	exit
