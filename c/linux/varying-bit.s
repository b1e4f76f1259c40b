# verdict: out-of-bounds
# because: bit 4 of 21 is 1, which gives the offset 256 in a 64-byte value
	call 5
	r6 = r0
	r9 = 0 ll
	r6 &= 6
	r6 |= 1
	r6 *= 7
	r6 &= 16
	r6 <<= 4
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
	r0 = 0
	exit
