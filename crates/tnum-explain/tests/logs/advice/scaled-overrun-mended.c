#define MENDED
#include "scaled-overrun.c"
