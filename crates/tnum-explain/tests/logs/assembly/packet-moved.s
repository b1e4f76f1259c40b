# verdict: out-of-bounds
# because: the packet was checked before the helper moved it
# type: xdp
	r6 = r1
	r2 = *(u32 *)(r6 + 0)
	r3 = *(u32 *)(r6 + 4)
	r4 = r2
	r4 += 20
	if r4 > r3 goto out
	r1 = r6
	r2 = 14
	call 44
	r2 = *(u32 *)(r6 + 0)
	r0 = *(u8 *)(r2 + 19)
out:
	r0 = 0
	exit
