// The verifier checks one byte of this text, and the kfunc reads to its end.
#include "kernel.h"

extern void scx_bpf_error_bstr(char *, unsigned long long *, __u32) __ksym;

char text[] = "no";

SEC("syscall") int assumes(void *context)
{
	scx_bpf_error_bstr(text, (void *)four, 8);
	return 0;
}
