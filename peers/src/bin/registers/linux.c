// One step of Linux's BPF verifier on scalar registers. The functions that do the work are cut
// from the tree's verifier.c into bounds.inc; this file has the little that they need around them.

#include <stdint.h>
#include <string.h>

#include <linux/types.h>
#include <linux/tnum.h>
#include <uapi/linux/bpf_common.h>

typedef unsigned short u16;
typedef signed char s8;
typedef short s16;
typedef u64 __u64;
typedef s64 __s64;

#define S8_MIN INT8_MIN
#define S8_MAX INT8_MAX
#define S16_MIN INT16_MIN
#define S16_MAX INT16_MAX
#define S32_MIN INT32_MIN
#define S32_MAX INT32_MAX
#define S64_MIN INT64_MIN
#define S64_MAX INT64_MAX
#define U16_MAX UINT16_MAX
#define U32_MAX UINT32_MAX
#define U64_MAX UINT64_MAX

#define min_t(type, a, b) ((type)(a) < (type)(b) ? (type)(a) : (type)(b))
#define max_t(type, a, b) ((type)(a) < (type)(b) ? (type)(b) : (type)(a))
#define min(a, b) min_t(__typeof__((a) + (b)), a, b)
#define max(a, b) max_t(__typeof__((a) + (b)), a, b)
#define swap(a, b) ({ __auto_type old_a = a; a = b; b = old_a; })
#define check_add_overflow __builtin_add_overflow
#define check_sub_overflow __builtin_sub_overflow
#define check_mul_overflow __builtin_mul_overflow
#define hweight64 __builtin_popcountll

// The codes that RFC 9669 adds to those of classic BPF.
enum { BPF_ALU64 = 0x07, BPF_MOV = 0xb0, BPF_ARSH = 0xc0, BPF_END = 0xd0 };
enum { BPF_JNE = 0x50, BPF_JSGT = 0x60, BPF_JSGE = 0x70 };
enum { BPF_JLT = 0xa0, BPF_JLE = 0xb0, BPF_JSLT = 0xc0, BPF_JSLE = 0xd0 };
enum { SCALAR_VALUE = 1 };

struct bpf_insn { u8 code; };
struct bpf_verifier_env { bool bpf_capable; };

// `Bounds` in linux.rs. The kernel's own is larger, and so a little slower to copy.
struct bpf_reg_state {
    u32 type, id;
    struct tnum var_off;
    u64 umin_value, umax_value;
    s64 smin_value, smax_value;
    u32 u32_min_value, u32_max_value;
    s32 s32_min_value, s32_max_value;
    u32 ref_obj_id;
    u16 frameno;
    bool precise;
};

// Speculation barriers, and splitting one state into two paths, are not bounds code.
#define sanitize_needed(...) false
#define sanitize_val_alu(...) 0
#define sanitize_err(...) 0
#define maybe_fork_scalars(...) 0

#include "bounds.inc"

#define EXPORT __attribute__((visibility("default")))

static struct bpf_verifier_env env = {true};

EXPORT void linux_from_tnum(struct bpf_reg_state *reg, u64 value, u64 mask) {
    __mark_reg_unknown(&env, reg);
    reg->var_off = (struct tnum){value, mask};
    reg_bounds_sync(reg);
}

// A move sign-extends from `bytes` bytes, unless that is 0.
EXPORT void linux_compute(struct bpf_reg_state *dst, const struct bpf_reg_state *src, u8 code,
                          int bytes) {
    if (BPF_OP(code) != BPF_MOV) {
        adjust_scalar_min_max_vals(&env, &(struct bpf_insn){code}, dst, *src);
        return;
    }
    *dst = *src;
    if (BPF_CLASS(code) == BPF_ALU64) {
        if (bytes)
            coerce_reg_to_size_sx(dst, bytes);
        return;
    }
    if (bytes)
        coerce_subreg_to_size_sx(dst, bytes);
    zext_32_to_64(dst);
    reg_bounds_sync(dst);
}

// Follows one side of a jump. False if the kernel holds that side impossible.
EXPORT bool linux_branch(struct bpf_reg_state *a, struct bpf_reg_state *b, u8 opcode, bool is_32,
                         bool taken) {
    int outcome = is_scalar_branch_taken(a, b, opcode, is_32);
    if (outcome >= 0)
        return outcome == taken;
    regs_refine_cond_op(a, b, taken ? opcode : rev_opcode(opcode), is_32);
    reg_bounds_sync(a);
    reg_bounds_sync(b);
    return true;
}
