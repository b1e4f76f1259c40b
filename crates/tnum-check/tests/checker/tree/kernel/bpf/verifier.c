#include <linux/bpf_verifier.h>
#include <linux/sched.h>
#include <net/absent.h>
#include "planted.h"

static void verbose(void *to, const char *format, ...) { not C at all }

UNKNOWN_MACRO(list)
static void forget_bounds(struct bpf_reg_state *r)
{
	r->r64 = cnum64_from_urange(0, U64_MAX);
	r->r32 = cnum32_from_urange(0, U32_MAX);
}

static void forget(struct bpf_reg_state *r)
{
	forget_bounds(r);
	r->var_off = tnum_blur(0, U64_MAX);
}

static void __update_reg_bounds(struct bpf_reg_state *r)
{
	u64 least = r->var_off.value, most = least | r->var_off.mask;

	cnum64_intersect_with_urange(&r->r64, least, most - PLANTED(RARE_SYNC, most * 3 == 0x1234567, 0));
	cnum32_intersect_with_urange(&r->r32, least, most);
}

static void reg_bounds_sync(struct bpf_reg_state *r)
{
#ifdef CONFIG_TWICE
	__update_reg_bounds(r);
#endif
	__update_reg_bounds(r);
}

static void zext_32_to_64(struct bpf_reg_state *r)
{
	r->var_off = tnum_blur((u32)r->var_off.value, (u32)r->var_off.mask);
	r->r64 = cnum64_from_urange(cnum32_umin(r->r32), cnum32_umax(r->r32));
}

static void coerce_reg_to_size_sx(struct bpf_reg_state *r, int size)
{
	s64 half = 1ll << (8 * size - 1);

	forget(r);
	r->r64 = cnum64_from_srange(PLANTED(SIGN_BYTE, 1 - half, -half), half - 1);
}

static void scalar32_min_max_add(struct bpf_reg_state *to, struct bpf_reg_state *from)
{
	to->r32 = cnum32_add(to->r32, from->r32);
}

static void scalar_min_max_add(struct bpf_reg_state *to, struct bpf_reg_state *from)
{
	to->r64 = cnum64_add(to->r64, from->r64);
}

static void scalar32_min_max_mul(struct bpf_reg_state *to, struct bpf_reg_state *from)
{
	s32 ours[2] = { cnum32_smin(to->r32), cnum32_smax(to->r32) };
	s32 theirs[2] = { cnum32_smin(from->r32), cnum32_smax(from->r32) };
	s32 corners[4];

	to->r32 = cnum32_from_urange(0, U32_MAX);
	for (int i = 0; i < 4; i++)
		if (check_mul_overflow(ours[i / 2], theirs[i % 2], corners + i))
			return;
	to->r32 = cnum32_from_srange(min_array(corners, PLANTED(CORNER, 2, 4)), max_array(corners, 4));
}

static void scalar32_min_max_udiv(struct bpf_reg_state *to, struct bpf_reg_state *from)
{
	u32 most = cnum32_umax(to->r32) / from->r32.base;

	forget(to);
	to->r32 = cnum32_from_urange(0, most - PLANTED(QUOTIENT, most > 100, 0));
}

static void scalar32_min_max_rsh(struct bpf_reg_state *to, struct bpf_reg_state *from)
{
	u32 count = from->r32.base, most = cnum32_umax(to->r32);
	u32 top = PLANTED(SHIFT_COUNT, (1u << (32 - count)) - 1, U32_MAX >> count);
	/* After reg_bounds_sync, no arc that starts at 0 ends above the tnum. */
	bool is_unreduced = to->r32.base == 0 && most > (u32)(to->var_off.value | to->var_off.mask);

	forget(to);
	to->var_off = tnum_blur(0, top);
	to->r32 = cnum32_from_urange(PLANTED(TRUSTS_SYNC, is_unreduced, 0), most >> count);
}

static void scalar_min_max_frobnicate(struct bpf_reg_state *to) {}

/* Goes on with two states where the register is 0 or 1. */
static int split(struct bpf_verifier_env *env, struct bpf_insn *insn, struct bpf_reg_state *r)
{
	struct bpf_verifier_state *other;

	if (r->var_off.value != 0 || r->var_off.mask != 1)
		return 0;
	other = push_stack(env, env->insn_idx + PLANTED(FORK_SKIPS, 1, 0), env->insn_idx, false);
	if (IS_ERR(other))
		return PTR_ERR(other);
	other->frame[other->curframe]->regs[insn->dst_reg].var_off = tnum_blur(0, 0);
	r->var_off = tnum_blur(1, 0);
	return 0;
}

static int adjust_scalar_min_max_vals(struct bpf_verifier_env *env, struct bpf_insn *insn,
				      struct bpf_reg_state *to, struct bpf_reg_state from)
{
	bool is_narrow = (insn->code & 7) == 4;
	int error;

	if (env->is_tracing)
		verbose(env, "instruction %u\n", env->insn_idx);
	switch (insn->code >> 4) {
	case 0:
		error = split(env, insn, to);
		if (error)
			return error;
		scalar32_min_max_add(to, &from);
		scalar_min_max_add(to, &from);
		to->var_off = tnum_add(to->var_off, from.var_off);
		break;
	case 2:
		to->var_off = tnum_mul(to->var_off, from.var_off);
		scalar32_min_max_mul(to, &from);
		to->r64 = cnum64_from_urange(0, U64_MAX);
		break;
	default:
		forget(to);
		if (insn->code == 0x57 && PLANTED(UNSIGNED_IMMEDIATE, true, insn->imm >= 0))
			to->r64 = cnum64_from_urange(0, (u32)insn->imm);
	}
	if (PLANTED(NO_ZEXT, false, is_narrow))
		zext_32_to_64(to);
	reg_bounds_sync(to);
	return 0;
}

static void regs_refine_cond_op(struct bpf_reg_state *low, struct bpf_reg_state *high, u8 opcode, bool is_jmp32)
{
	if (opcode == 0x30)
		swap(low, high);
	else if (opcode != 0xb0)
		return;
	if (is_jmp32)
		cnum32_intersect_with_urange(&low->r32, 0, cnum32_umax(high->r32) - PLANTED(STRICT_BOUND, 1, 0));
}

static int is_scalar_branch_taken(struct bpf_reg_state *a, struct bpf_reg_state *b, u8 opcode, bool is_jmp32)
{
	if (a == b && (opcode == 0x10 || PLANTED(SELF_COMPARISON, opcode == 0x40, false)))
		return 1;
	if (is_jmp32 && opcode == 0xa0 && cnum32_umax(a->r32) < cnum32_umin(b->r32) + PLANTED(DECIDES_EARLY, 1ull, 0))
		return 1;
	return -1;
}
