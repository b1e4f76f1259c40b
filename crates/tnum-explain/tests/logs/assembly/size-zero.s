# verdict: not-bounds
# because: the size can be 0, which is forbidden but overruns nothing
	r8 = r1
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 15
	r7 &= 15
	if r6 > r7 goto out
	r7 -= r6
	r7 &= 15
	r1 = r8
	r2 = 0
	r3 = r9
	r4 = r7
	call 26
out:
	r0 = 0
	exit
