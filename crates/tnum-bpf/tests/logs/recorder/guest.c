// The init process of the guest: loads each program in /cases, prints its logs and reboots.
// Nothing is attached or run.
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/reboot.h>
#include <termios.h>
#include <unistd.h>

static char text[1 << 22];

static void load_object(const char *path, int level)
{
	LIBBPF_OPTS(bpf_object_open_opts, options, .kernel_log_buf = text,
		    .kernel_log_size = sizeof text);
	struct bpf_object *object = bpf_object__open_file(path, &options);
	struct bpf_program *program;

	if (!object)
		return;
	bpf_object__for_each_program(program, object)
		bpf_program__set_log_level(program, level);
	bpf_object__load(object);
	bpf_object__close(object);
}

// In bare instructions, `rN = 0 ll` stands for the address of a 64-byte map value.
static void load_instructions(const char *path, int level)
{
	static struct bpf_insn code[4096];
	LIBBPF_OPTS(bpf_prog_load_opts, options, .log_level = level, .log_buf = text,
		    .log_size = sizeof text);
	int map = bpf_map_create(BPF_MAP_TYPE_ARRAY, NULL, 4, 64, 1, NULL);
	FILE *file = fopen(path, "r");
	int count = fread(code, sizeof *code, 4095, file);
	int type = strstr(path, ".xdp") ? BPF_PROG_TYPE_XDP : BPF_PROG_TYPE_SOCKET_FILTER;

	for (int i = 0; i < count; i++) {
		if (code[i].code == (BPF_LD | BPF_DW) && !code[i].imm && !code[i + 1].imm) {
			code[i].src_reg = BPF_PSEUDO_MAP_VALUE;
			code[i].imm = map;
		}
	}
	close(bpf_prog_load(type, NULL, "GPL", code, count, &options));
	close(map);
	fclose(file);
}

int main(void)
{
	glob_t cases;

	// Outside the guest this would load into, and then reboot, a real machine.
	if (getpid() != 1 || glob("/cases/*", 0, NULL, &cases))
		return 1;
	for (size_t i = 0; i < cases.gl_pathc; i++) {
		const char *path = cases.gl_pathv[i];

		for (int level = 1; level <= 2; level++) {
			text[0] = 0;
			(strstr(path, ".o") ? load_object : load_instructions)(path, level);
			printf("\n@@begin %.*s %d\n%s@@end\n", (int)strcspn(path + 7, "."), path + 7,
			       level, text);
		}
	}
	fflush(stdout);
	tcdrain(1);
	reboot(RB_AUTOBOOT);
}
