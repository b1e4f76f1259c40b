#define MENDED
#include "stale-packet.c"
