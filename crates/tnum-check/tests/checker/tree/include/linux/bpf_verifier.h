#pragma once
#include <linux/cnum.h>
#include <linux/tnum.h>
#include <uapi/linux/bpf.h>

enum bpf_reg_type { NOT_INIT, SCALAR_VALUE };

struct bpf_reg_state {
	enum bpf_reg_type type;
	union { int range; struct some_map *map; };
	struct tnum var_off;
	struct cnum64 r64;
	struct cnum32 r32;
	u32 id;
};

struct bpf_func_state { struct bpf_reg_state regs[11]; spinlock_t never_declared; };
struct bpf_verifier_state { struct bpf_func_state *frame[8]; u32 curframe; struct list_head unknown; };
struct bpf_verifier_env { u32 insn_idx; bool is_tracing; struct bpf_verifier_state *cur_state; struct mutex lock; };
