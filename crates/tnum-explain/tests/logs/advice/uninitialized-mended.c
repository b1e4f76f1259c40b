#define MENDED
#include "uninitialized.c"
