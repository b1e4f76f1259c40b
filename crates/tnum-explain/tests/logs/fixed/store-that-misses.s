	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 63
	*(u64 *)(r10 - 8) = r6
	r1 = 0
	*(u64 *)(r10 - 16) = r1
	r7 &= 15
	r3 = r7
	r3 >>= 1
	if r3 > 3 goto out
	r2 = r10
	r2 += -16
	r2 += r7
	r1 = 200
	*(u8 *)(r2 + 0) = r1
	r6 = *(u64 *)(r10 - 8)
	r6 &= 255
	r6 &= 63  # added
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
