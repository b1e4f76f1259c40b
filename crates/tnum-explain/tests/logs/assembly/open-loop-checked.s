# verdict: safe-on-path
# verdict on 6.1: not-bounds
# because: the check holds after any number of rounds
	r6 = 0
	r7 = 0
again:
	may_goto done
	r6 += 1
	r7 = 1
	goto again
done:
	if r7 == 0 goto out
	r6 &= 127
	r1 = r6
	r1 >>= 1
	if r1 > 31 goto out
	r9 = 0 ll
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
