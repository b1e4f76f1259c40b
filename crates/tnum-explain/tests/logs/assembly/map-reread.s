# verdict: out-of-bounds
# because: another CPU can change the value between the loads
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r1 = *(u8 *)(r9 + 0)
	if r1 > 63 goto out
	r6 = *(u8 *)(r9 + 0)
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
