# verdict: out-of-bounds
# because: x % 0 is x
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r7 &= 63
	r6 %= r7
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
