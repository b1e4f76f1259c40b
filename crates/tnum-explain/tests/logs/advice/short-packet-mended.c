#define MENDED
#include "short-packet.c"
