	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 %= 60
	if r6 > 59 goto out  # added
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
