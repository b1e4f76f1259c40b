#define MENDED
#include "kernel-address.c"
