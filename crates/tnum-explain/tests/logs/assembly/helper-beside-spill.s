# verdict: safe-on-path
# because: the helper writes only below the spilled index
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 255
	*(u64 *)(r10 - 8) = r6
	r6 >>= 2
	if r6 > 15 goto out
	r1 = r10
	r1 += -16
	r2 = 8
	r3 = 0
	call 113
	r6 = *(u64 *)(r10 - 8)
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
