/*
 * A little range logic with the kernel's names, to try `tnum check` on. It is not the kernel's code.
 *
 *     tnum check examples/check/verifier.c
 *     tnum check examples/check/verifier.c -D PATCHED
 *
 * The patch lets a truncation keep bounds that it should drop.
 */
#include <linux/kernel.h>
#include <linux/tnum.h>

struct bpf_reg_state {
	struct tnum var_off;
	u64 umin_value, umax_value;
};

static void reg_bounds_sync(struct bpf_reg_state *reg)
{
	reg->umin_value = max(reg->umin_value, reg->var_off.value);
	reg->umax_value = min(reg->umax_value, reg->var_off.value | reg->var_off.mask);
}

static void coerce_reg_to_size(struct bpf_reg_state *reg, int size)
{
	u64 kept = GENMASK_ULL(8 * size - 1, 0);
#ifdef PATCHED
	bool wraps = reg->umax_value - reg->umin_value > kept;
#else
	bool wraps = (reg->umin_value ^ reg->umax_value) > kept;
#endif

	reg->var_off.value &= kept;
	reg->var_off.mask &= kept;
	reg->umin_value = wraps ? 0 : reg->umin_value & kept;
	reg->umax_value = wraps ? kept : reg->umax_value & kept;
	reg_bounds_sync(reg);
}
