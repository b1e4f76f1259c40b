#define MENDED
#include "scaled-remainder.c"
