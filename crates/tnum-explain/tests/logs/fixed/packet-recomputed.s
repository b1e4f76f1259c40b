# type: xdp
	r2 = *(u32 *)(r1 + 0)
	r3 = *(u32 *)(r1 + 4)
	r6 = r2
	r7 = r3
	call 5
	r0 &= 60
	r4 = r6
	r4 += r0
	r4 += 8
	if r4 > r7 goto out
	r5 = r6
	r5 += r0
	r0 = r5  # added
	r0 += 8  # added
	if r0 > r7 goto out  # added
	r0 = *(u8 *)(r5 + 7)
out:
	r0 = 0
	exit
