#include <linux/cnum.h>
#include <linux/kernel.h>
#include "planted.h"

#define DEFINE_ARCS(N)                                                                        \
struct cnum##N cnum##N##_from_urange(u##N least, u##N most)                                   \
{ return (struct cnum##N){ least, most - least }; }                                           \
struct cnum##N cnum##N##_from_srange(s##N least, s##N most)                                   \
{ return (struct cnum##N){ least, (u##N)most - least }; }                                     \
struct cnum##N cnum##N##_add(struct cnum##N a, struct cnum##N b)                              \
{                                                                                             \
	u##N size = a.size + b.size;                                                          \
	bool is_full = PLANTED(ARC_SUM, false, size < a.size) || size == U##N##_MAX;          \
	return is_full ? (struct cnum##N){ 0, -1 } : (struct cnum##N){ a.base + b.base, size }; \
}                                                                                             \
static bool wraps##N(u##N from, u##N size) { return (u##N)(from + size) < from; }             \
u##N cnum##N##_umin(struct cnum##N a) { return wraps##N(a.base, a.size) ? 0 : a.base; }       \
u##N cnum##N##_umax(struct cnum##N a)                                                         \
{ return PLANTED(ARC_END, false, wraps##N(a.base, a.size)) ? -1 : a.base + a.size; }          \
s##N cnum##N##_smin(struct cnum##N a)                                                         \
{ return wraps##N(a.base ^ S##N##_MIN, a.size) ? S##N##_MIN : a.base; }                       \
s##N cnum##N##_smax(struct cnum##N a)                                                         \
{ return wraps##N(a.base ^ S##N##_MIN, a.size) ? S##N##_MAX : a.base + a.size; }              \
void cnum##N##_intersect_with_urange(struct cnum##N *arc, u##N least, u##N most)              \
{                                                                                             \
	if (!wraps##N(arc->base, arc->size))                                                  \
		*arc = cnum##N##_from_urange(max(arc->base, least), min(arc->base + arc->size, most)); \
}

DEFINE_ARCS(32)
DEFINE_ARCS(64)

struct cnum32 cnum32_from_cnum64(struct cnum64 a)
{
	return a.size < U32_MAX ? (struct cnum32){ a.base, a.size } : cnum32_from_urange(0, U32_MAX);
}
