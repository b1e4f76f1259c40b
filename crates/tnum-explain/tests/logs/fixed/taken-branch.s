	call 5
	r6 = r0
	call 5
	r7 = r0
	r9 = 0 ll
	r6 &= 255
	r1 = r6
	r1 >>= 1
	if r1 > 31 goto out
	if r7 > 5 goto use
	goto out
use:
	r6 &= 63  # added
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
