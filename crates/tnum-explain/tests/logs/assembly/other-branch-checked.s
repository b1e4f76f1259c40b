# verdict: out-of-bounds
# because: only the path that was explored first has the check
	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 255
	if r7 > 5 goto use
	if r6 > 63 goto out
use:
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
