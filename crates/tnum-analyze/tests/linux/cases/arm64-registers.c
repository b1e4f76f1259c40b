// arm64 has 272 bytes of registers, and x86-64 has 168.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
struct user_pt_regs { __u64 regs[31], sp, pc, pstate; }; /* arm64's */
__u64 ip;
SEC("kprobe/vfs_read") int p(struct user_pt_regs *ctx) { ip = ctx->pc; return 0; }
char LICENSE[] SEC("license") = "GPL";
