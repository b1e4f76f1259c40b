// What a kfunc returns may be a part of its argument.
#include "kernel.h"

extern struct file *bpf_get_task_exe_file(struct task_struct *) __ksym;
extern struct inode *bpf_real_data_inode(struct file *) __ksym;
extern void bpf_put_file(struct file *) __ksym;

SEC("lsm.s/file_open") int mistake(void *context)
{
	struct file *file = NEEDED(bpf_get_task_exe_file(bpf_get_current_task_btf()));
	struct inode *inode = bpf_real_data_inode(file);

	bpf_put_file(file);
	return four[0] = NEEDED(inode)->i_ino, 0;
}
