	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 6
	r6 |= 1
	r6 *= 7
	r6 &= 8
	r6 <<= 4
	r6 &= 63  # added
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
