# verdict: unknown
# verdict on 6.1: not-bounds
# because: the counter can pass 63, but not in the rounds that the log shows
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
	r9 = 0 ll
	r9 += r6
	r0 = *(u8 *)(r9 + 0)
out:
	r0 = 0
	exit
