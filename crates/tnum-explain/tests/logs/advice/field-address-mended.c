#define MENDED
#include "field-address.c"
