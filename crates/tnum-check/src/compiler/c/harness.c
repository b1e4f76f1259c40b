/*
 * Usage: harness FUNCTION CALLS INPUTS OUTPUTS INPUT_FILE OUTPUT_FILE
 *
 * For each call, reads INPUTS words, and writes how it ended and then OUTPUTS words.
 */
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

enum ending { RETURNED, TRAPPED, HUNG };
enum { MAX_WORDS = 256 };

void __tnum_call(int which, unsigned long long *in, unsigned long long *out);

static sigjmp_buf escape;
static volatile sig_atomic_t in_call, ticks_in_call;

static void on_trap(int signal)
{
	(void)signal;
	if (!in_call)
		_Exit(EXIT_FAILURE);
	siglongjmp(escape, TRAPPED);
}

/* A call that sees two ticks has had a whole interval of processor time. */
static void on_tick(int signal)
{
	(void)signal;
	if (in_call && ++ticks_in_call == 2)
		siglongjmp(escape, HUNG);
}

static enum ending call(int which, unsigned long long *in, unsigned long long *out)
{
	switch (sigsetjmp(escape, 0)) {
	case TRAPPED:
		in_call = 0;
		return TRAPPED;
	case HUNG:
		in_call = 0;
		return HUNG;
	}
	ticks_in_call = 0;
	in_call = 1;
	__tnum_call(which, in, out);
	in_call = 0;
	return RETURNED;
}

static void watch_calls(void)
{
	static const int traps[] = { SIGILL, SIGTRAP, SIGFPE, SIGSEGV, SIGBUS, SIGABRT };
	const struct itimerval ticks = { { 0, 250000 }, { 0, 250000 } };
	struct sigaction action = { .sa_handler = on_trap, .sa_flags = SA_NODEFER | SA_RESTART };

	for (size_t i = 0; i < sizeof traps / sizeof *traps; i++)
		sigaction(traps[i], &action, NULL);
	action.sa_handler = on_tick;
	sigaction(SIGVTALRM, &action, NULL);
	setitimer(ITIMER_VIRTUAL, &ticks, NULL);
}

int main(int argc, char **argv)
{
	if (argc != 7)
		return EXIT_FAILURE;
	const int which = atoi(argv[1]);
	const size_t words = atoi(argv[3]), results = atoi(argv[4]);
	FILE *input = fopen(argv[5], "rb"), *output = fopen(argv[6], "wb");

	if (!input || !output || words > MAX_WORDS || results > MAX_WORDS)
		return EXIT_FAILURE;
	watch_calls();
	for (long calls = atol(argv[2]); calls > 0; calls--) {
		unsigned long long in[MAX_WORDS], record[1 + MAX_WORDS];

		if (fread(in, sizeof *in, words, input) != words)
			return EXIT_FAILURE;
		record[0] = call(which, in, record + 1);
		fwrite(record, sizeof *record, 1 + results, output);
		if (record[0] == HUNG)
			break;
	}
	return fclose(output) ? EXIT_FAILURE : EXIT_SUCCESS;
}
