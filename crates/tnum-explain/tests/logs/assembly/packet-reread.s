# verdict: unknown
# because: safe only if two loads of one packet byte agree
# type: xdp
	r6 = r1
	r2 = *(u32 *)(r6 + 0)
	r3 = *(u32 *)(r6 + 4)
	r4 = r2
	r4 += 20
	if r4 > r3 goto out
	r9 = 0 ll
	r1 = *(u8 *)(r2 + 3)
	if r1 > 63 goto out
	r6 = *(u8 *)(r2 + 3)
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
