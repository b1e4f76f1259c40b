	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	w6 = w6
	w2 = w6
	w2 += -13
	if w2 < -9 goto out
	r6 &= 63  # added
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
