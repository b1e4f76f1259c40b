/*
 * This tree is a small verifier of our own, with the kernel's names and layout. It is sound unless
 * -D FAULT=NAME chooses one of the faults below.
 */
#pragma once

enum fault {
	NONE, ARC_SUM, ARC_END, RARE_SYNC, SIGN_BYTE, CORNER, QUOTIENT, FORK_SKIPS, NO_ZEXT,
	STRICT_BOUND, DECIDES_EARLY, SELF_COMPARISON, TRUSTS_SYNC, SHIFT_COUNT, UNSIGNED_IMMEDIATE,
};

#ifndef FAULT
#define FAULT NONE
#endif
#define PLANTED(name, wrong, right) (FAULT == (name) ? (wrong) : (right))
