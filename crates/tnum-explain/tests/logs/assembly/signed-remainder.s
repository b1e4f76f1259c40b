# verdict: out-of-bounds
# verdict on 6.1: not-bounds
# because: the remainder of a negative number is negative
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 s%= 60
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
