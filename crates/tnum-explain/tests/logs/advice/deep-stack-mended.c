#define MENDED
#include "deep-stack.c"
