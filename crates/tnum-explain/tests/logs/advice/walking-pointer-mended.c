#define MENDED
#include "walking-pointer.c"
