// The name of each program in this folder starts with its verdict.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

struct value {
	volatile char bytes[16];
};

#define MAP(name, map_type, value_type)    \
	struct {                           \
		__uint(type, map_type);    \
		__uint(max_entries, 4);    \
		__type(key, int);          \
		__type(value, value_type); \
	} name SEC(".maps")

// Keeps the compiler from using what it knows of a variable.
#define OPAQUE(variable) asm volatile("" : "+r"(variable))

#define FIND(map) ({ int key = 0; (struct value *)bpf_map_lookup_elem(&map, &key); })

// Reads one of 16 bytes, and so is safe just if the index is below 16.
#define READ(index) ({ struct value *found = FIND(hash); found ? found->bytes[index] : 0; })

#define DATA(context) ((volatile char *)(long)(context)->data)
#define END(context) ((volatile char *)(long)(context)->data_end)

MAP(hash, BPF_MAP_TYPE_HASH, struct value);
