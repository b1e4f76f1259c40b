#define MENDED
#include "kept-record.c"
