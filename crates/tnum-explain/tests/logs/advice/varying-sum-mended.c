#define MENDED
#include "varying-sum.c"
