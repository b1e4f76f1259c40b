	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 255
	*(u64 *)(r10 - 8) = r6
	r1 = r6
	call quarter
	if r0 > 15 goto out
	r6 = *(u64 *)(r10 - 8)
	r6 &= 63  # added
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
quarter:
	r6 = 255
	*(u64 *)(r10 - 8) = r6
	r0 = r1
	r0 >>= 2
	exit
