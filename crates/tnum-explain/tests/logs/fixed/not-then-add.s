	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r3 = 40
	if r6 >= r3 goto out
	r6 ^= -1
	r3 += r6
	r3 &= 63  # added
	r9 += r3
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
