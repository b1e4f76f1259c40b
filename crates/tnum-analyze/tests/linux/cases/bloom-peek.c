// A peek into a Bloom filter only reads its buffer.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
struct { __uint(type, BPF_MAP_TYPE_BLOOM_FILTER); __uint(max_entries, 100); __type(value, int); } b SEC(".maps");
const volatile int wanted = 7;
SEC("raw_tp/sys_enter") int p(void *ctx) { return bpf_map_peek_elem(&b, (void *)&wanted) == 0; }
char LICENSE[] SEC("license") = "GPL";
