#pragma once
#include <linux/types.h>

#define DECLARE_ARCS(N)                                                      \
	struct cnum##N { u##N base, size; };                                 \
	struct cnum##N cnum##N##_from_urange(u##N least, u##N most);         \
	struct cnum##N cnum##N##_from_srange(s##N least, s##N most);         \
	struct cnum##N cnum##N##_add(struct cnum##N a, struct cnum##N b);    \
	void cnum##N##_intersect_with_urange(struct cnum##N *arc, u##N least, u##N most); \
	u##N cnum##N##_umin(struct cnum##N a), cnum##N##_umax(struct cnum##N a); \
	s##N cnum##N##_smin(struct cnum##N a), cnum##N##_smax(struct cnum##N a);

DECLARE_ARCS(32)
DECLARE_ARCS(64)
