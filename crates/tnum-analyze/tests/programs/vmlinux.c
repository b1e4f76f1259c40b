// The types of an imagined kernel, for the relocations of kernel.c.
struct task_struct {
	unsigned long start_time;
	union {
		struct task_struct *parent;
		struct {
			unsigned flags;
			unsigned state : 9, mode : 3;
		};
	};
} task;

struct header {
	unsigned char version, kind;
} header;

enum colour { RED = 16 } colour;

typedef void (*handler)(void *, int);
handler on_event;

union address {
	int number;
} address;

struct light {
	enum colour shown;
} light;
