	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	w2 = w6
	if w2 > 3 goto out
	r6 <<= 32
	r6 >>= 32
	r6 <<= 3
	if r6 > 56 goto out  # added
	r9 += r6
	r0 = *(u64 *)(r9 + 0)
out:
	r0 = 0
	exit
