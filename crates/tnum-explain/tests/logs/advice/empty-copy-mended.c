#define MENDED
#include "empty-copy.c"
