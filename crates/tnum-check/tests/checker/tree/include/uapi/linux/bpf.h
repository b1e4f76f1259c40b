#pragma once
#include <linux/types.h>

struct bpf_insn { u8 code; u8 dst_reg : 4, src_reg : 4; s16 off; s32 imm; };
