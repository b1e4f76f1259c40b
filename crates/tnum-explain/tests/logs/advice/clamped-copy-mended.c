#define MENDED
#include "clamped-copy.c"
