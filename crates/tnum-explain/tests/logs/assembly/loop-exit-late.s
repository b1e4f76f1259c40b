# verdict: out-of-bounds
# because: in the last round the check lets 64 through
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 255
	r8 = 0
again:
	call 5
	if r0 == 7 goto found
	r8 += 1
	if r8 < 4 goto again
	goto out
found:
	r1 = r6
	r1 += r8
	r1 >>= 1
	if r1 > 33 goto out
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
