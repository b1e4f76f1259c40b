// A pointer to user memory is read directly.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
char first;
SEC("fentry/do_sys_openat2") int p(__u64 *ctx) { const char *user_name = (const char *)ctx[1]; first = user_name[0]; return 0; }
char LICENSE[] SEC("license") = "GPL";
