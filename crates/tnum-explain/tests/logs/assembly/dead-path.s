# verdict: safe-on-path
# because: no number is both even and odd
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r1 = r6
	r1 &= 1
	if r1 != 0 goto out
	r6 &= 1
	if r6 == 0 goto out
	r0 = *(u8 *)(r9 + 64)
out:
	r0 = 0
	exit
