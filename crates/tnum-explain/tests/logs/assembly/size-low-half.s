# verdict: safe-on-path
# because: the helper takes a 32-bit size
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	if w6 > 64 goto out
	r1 = r9
	r2 = r6
	r3 = 0
	call 113
out:
	r0 = 0
	exit
