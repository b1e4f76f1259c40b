	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 7
	r7 &= 3
	r6 <<= r7
	if r6 > 56 goto out  # added
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
