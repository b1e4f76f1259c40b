#define MENDED
#include "far-in-packet.c"
