#define MENDED
#include "loop-index.c"
