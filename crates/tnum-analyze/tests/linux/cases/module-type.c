// The type is in btrfs.ko, so the overrun runs once that module is loaded.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
#include <bpf/bpf_core_read.h>
struct btrfs_inode { int flags; } __attribute__((preserve_access_index));
int a[4];
SEC("raw_tp/sys_enter") int p(__u64 *c) { if (bpf_core_type_exists(struct btrfs_inode)) a[c[1] & 255]++; return 0; }
char LICENSE[] SEC("license") = "GPL";
