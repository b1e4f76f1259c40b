#define MENDED
#include "long-copy.c"
