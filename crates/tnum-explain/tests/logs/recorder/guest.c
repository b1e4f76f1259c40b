// The init process of the guest: loads each program in /cases, prints its logs and reboots.
// Nothing is attached or run. With `verdicts=1` on the kernel's command line, it prints one line for
// each program of each object in place of the logs.
#include <bpf/bpf.h>
#include <bpf/btf.h>
#include <bpf/libbpf.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <termios.h>
#include <unistd.h>

// The log level at which the verifier prints only its complaints, and then statistics.
#define COMPLAINTS 4

static char text[1 << 22];

long __real_syscall(long number, ...);

// The linker sends libbpf's system calls here. libbpf gives up on an object at the first rejection,
// so for verdicts it gets a stand-in for each rejected program.
long __wrap_syscall(long number, long a, long b, long c, long d, long e, long f)
{
	static const struct bpf_insn nothing[] = { { BPF_ALU64 | BPF_MOV }, { BPF_JMP | BPF_EXIT } };
	static int stand_in;
	union bpf_attr *load = (void *)b;
	long result;

	if (number != SYS_bpf || (int)a != BPF_PROG_LOAD || load->log_level != COMPLAINTS)
		return __real_syscall(number, a, b, c, d, e, f);
	text[0] = 0;
	result = __real_syscall(number, a, b, c);
	printf("%s\t%s", load->prog_name, result < 0 ? "rejected" : "accepted");
	for (char *line = strtok(text, "\n"); result < 0 && line; line = strtok(NULL, "\n")) {
		if (strstr(line, "verification time") == line)
			break;
		printf("\t%s", line);
	}
	putchar('\n');
	if (!stand_in)
		stand_in = bpf_prog_load(BPF_PROG_TYPE_SOCKET_FILTER, NULL, "GPL", nothing, 2, NULL);
	return result < 0 ? dup(stand_in) : result;
}

static void load_object(const char *path, int level)
{
	LIBBPF_OPTS(bpf_object_open_opts, options, .kernel_log_buf = text,
		    .kernel_log_size = sizeof text);
	struct bpf_object *object = bpf_object__open_file(path, &options);
	struct bpf_program *program;
	struct bpf_map *map;

	if (!object)
		return;
	bpf_object__for_each_program(program, object)
		bpf_program__set_log_level(program, level);
	bpf_object__for_each_map(map, object)
		bpf_map__set_pin_path(map, NULL);
	bpf_object__load(object);
	bpf_object__close(object);
}

// The kernel takes a callback only with BTF for each function. Here all have the type `int f()`.
static void describe_functions(struct bpf_prog_load_opts *options, const bool *starts, int count)
{
	static struct bpf_func_info functions[4096];
	static struct btf *btf;
	static int type;

	if (!btf) {
		btf = btf__new_empty();
		type = btf__add_func_proto(btf, btf__add_int(btf, "int", 4, BTF_INT_SIGNED));
		type = btf__add_func(btf, "f", BTF_FUNC_STATIC, type);
		btf__load_into_kernel(btf);
	}
	for (int i = 0; i < count; i++) {
		if (i == 0 || starts[i])
			functions[options->func_info_cnt++] = (struct bpf_func_info){ i, type };
	}
	options->prog_btf_fd = btf__fd(btf);
	options->func_info = functions;
	options->func_info_rec_size = sizeof *functions;
}

// In bare instructions, `rN = 0 ll` stands for the address of a 64-byte map value. A load of a map
// gets a hash map with 4-byte keys and such values.
static void load_instructions(const char *path, int level)
{
	static struct bpf_insn code[4096];
	LIBBPF_OPTS(bpf_prog_load_opts, options, .log_level = level, .log_buf = text,
		    .log_size = sizeof text);
	int map = bpf_map_create(BPF_MAP_TYPE_ARRAY, NULL, 4, 64, 1, NULL);
	int hash = bpf_map_create(BPF_MAP_TYPE_HASH, NULL, 4, 64, 1, NULL);
	bool starts[4096] = { 0 }, has_callback = false;
	FILE *file = fopen(path, "r");
	int count = fread(code, sizeof *code, 4095, file);
	int type = strstr(path, ".xdp") ? BPF_PROG_TYPE_XDP : BPF_PROG_TYPE_SOCKET_FILTER;

	for (int i = 0; i < count; i++) {
		bool is_wide = code[i].code == (BPF_LD | BPF_DW);
		bool is_call = code[i].code == (BPF_JMP | BPF_CALL);

		if (code[i].src_reg == (is_wide ? BPF_PSEUDO_FUNC : is_call ? BPF_PSEUDO_CALL : -1)) {
			starts[(i + 1u + code[i].imm) % 4096] = true;
			has_callback |= is_wide;
		} else if (is_wide && code[i].src_reg == BPF_PSEUDO_MAP_FD) {
			code[i].imm = hash;
		} else if (is_wide && !code[i].imm && !code[i + 1].imm) {
			code[i].src_reg = BPF_PSEUDO_MAP_VALUE;
			code[i].imm = map;
		}
	}
	if (has_callback)
		describe_functions(&options, starts, count);
	close(bpf_prog_load(type, NULL, "GPL", code, count, &options));
	close(map);
	close(hash);
	fclose(file);
}

int main(void)
{
	glob_t cases;

	// Outside the guest this would load into, and then reboot, a real machine.
	if (getpid() != 1 || glob("/cases/*", 0, NULL, &cases))
		return 1;
	// CO-RE relocations need the kernel's BTF, and symbols without a type need its list of symbols.
	mkdir("/sys", 0755);
	mount("sysfs", "/sys", "sysfs", 0, NULL);
	mkdir("/proc", 0755);
	mount("proc", "/proc", "proc", 0, NULL);
	for (size_t i = 0; i < cases.gl_pathc; i++) {
		const char *path = cases.gl_pathv[i];
		int length = strcspn(path + 7, ".");

		if (getenv("verdicts")) {
			printf("\n@@begin %.*s verdicts\n", length, path + 7);
			load_object(path, COMPLAINTS);
			puts("@@end");
			continue;
		}
		for (int level = 1; level <= 2; level++) {
			text[0] = 0;
			(strstr(path, ".o") ? load_object : load_instructions)(path, level);
			printf("\n@@begin %.*s %d\n%s@@end\n", length, path + 7, level, text);
		}
	}
	fflush(stdout);
	tcdrain(1);
	reboot(RB_AUTOBOOT);
}
