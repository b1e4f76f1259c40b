# verdict: out-of-bounds
# because: a negative size passes the signed check
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	if r6 s> 64 goto out
	r1 = r9
	r2 = r6
	r3 = 0
	call 113
out:
	r0 = 0
	exit
