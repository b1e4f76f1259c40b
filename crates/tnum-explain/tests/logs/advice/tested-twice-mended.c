#define MENDED
#include "tested-twice.c"
