#define MENDED
#include "unchecked-lookup.c"
