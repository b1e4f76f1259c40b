# verdict: out-of-bounds
# because: a huge offset wraps the address past the check
# type: xdp
	r6 = *(u32 *)(r1 + 0)
	r7 = *(u32 *)(r1 + 4)
	call 5
	r0 >>= 1
	r6 += r0
	r4 = r6
	r4 += 1
	if r4 > r7 goto out
	r0 = *(u8 *)(r6 + 0)
out:
	r0 = 0
	exit
