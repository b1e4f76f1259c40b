	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 255
	r3 = r6
	r3 <<= 3
	r3 &= 56  # added
	r9 += r3
	if r6 > 7 goto out
	r0 = *(u64 *)(r9 + 0)
out:
	r0 = 0
	exit
