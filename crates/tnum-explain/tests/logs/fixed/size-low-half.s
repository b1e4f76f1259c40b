	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	if w6 > 64 goto out
	r1 = r9
	r2 = r6
	r3 = 0
	w2 = w2  # added
	if r2 > 64 goto out  # added
	call 113
out:
	r0 = 0
	exit
