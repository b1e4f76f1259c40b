#define MENDED
#include "untyped-task.c"
