/* Comes before every file. */
#line 1 "<stand-in>"

#if __SIZEOF_INT__ != 4 || __SIZEOF_LONG__ != 8 || __SIZEOF_LONG_LONG__ != 8
#error "tnum check needs a compiler with a 32-bit int and a 64-bit long"
#endif
_Static_assert(sizeof(enum { __tnum_enumerator }) == 4, "tnum check needs enumerations as wide as int");

#ifdef __CHAR_UNSIGNED__
typedef unsigned char __tnum_plain_char;
#else
typedef signed char __tnum_plain_char;
#endif

/* The harness has the entry point. */
#define main __tnum_main
