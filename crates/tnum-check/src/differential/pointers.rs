//! Pointers, bit-fields and the layout of structures, which the generator does not make.

use fastrand::Rng;

use super::runner::run_all;
use crate::compiler::Ending;
use crate::random::edge_word;

const DECLARATIONS: &str = "#include <linux/kernel.h>
typedef struct node { struct node *next; u64 word; } node;
struct packed_bits { u8 low : 4, high : 4; s32 small : 5; u32 wide : 30; };
struct mixed {
    u8 first;
    union { int range; struct { void *map; u32 id; }; struct { u32 state : 2; int depth : 30; } iter; };
    u16 second;
    struct packed_bits bits;
    u64 third[2];
    bool last;
};
static u64 *larger(u64 *a, u64 *b) { return *a > *b ? a : b; }
static u64 total(const u64 words[], int count) { u64 sum = 0; while (count--) sum += *words++; return sum; }
static void redirect(u64 **pointer, u64 *to) { *pointer = to; }
";

const BODIES: [&str; 15] = [
    "*larger(&x, &y) = z; return x - y;",
    "u64 *p = &x, *q = &y; if (z & 1) swap(p, q); *p += 3; *q ^= *p; return x * 5 + y;",
    "u32 a = 0, b = 0, *p = z & 1 ? &a : &b; s8 c; x = *p = c = y; a = *p = a + 1; return x + a + b * c;",
    "u64 a[3] = { x, y, z }; return total(a, 3) ^ total(&a[1], 2);",
    "u64 a[3] = { x, y, z }, s = 0; for (u64 *p = a; p < a + 3; p++) s = s * 3 + *p; return s;",
    "u64 a[2][2] = { { x, y }, { z, 1 } }, *row = a[x & 1]; row[y & 1] = 9; return a[0][0] + 3 * a[0][1] + 5 * a[1][0] + a[1][1];",
    "u64 *p = &x; if (z & 2) redirect(&p, &y); return *p + (p == &y) + 2 * !p;",
    "node a = { NULL, x }, b = { &a, y }; struct node *p = z & 1 ? &a : &b; return p->next ? p->next->word : ~p->word;",
    "s64 *p = (s64 *)&x; void *any = p; return (*p >> 3) + *(u64 *)any;",
    "struct packed_bits b = { x, y, z, x }; b.low += y; b.small++; return b.low - b.high + b.small * 3 + (b.wide > -1);",
    "return sizeof(struct mixed) << 24 | offsetof(struct mixed, second) << 16 | offsetof(struct mixed, third) << 8 | sizeof(node);",
    "struct mixed m; m.first = x; m.second = y; m.third[0] = z; memset((u8 *)&m + 1, 0, offsetof(struct mixed, third) - 1); return m.first + m.second + m.bits.wide + m.third[0];",
    "u64 a[2] = { x, y }, b[2]; memcpy(b, a, sizeof a); memset(a, 0, sizeof a); return b[z & 1] + a[1];",
    "struct mixed m = { 0 }, n; m.third[1] = x; n = m; return n.third[y & 1] + n.last;",
    "u64 a[2] = { x, y }, *end = &a[2]; end -= 1; return end[-1] - *end + 1[a];",
];

#[test]
fn pointers_and_layouts_do_what_the_compiler_makes_of_them() {
    let mut text = DECLARATIONS.to_owned();
    for (index, body) in BODIES.iter().enumerate() {
        text += &format!("u64 f{index}(u64 x, u64 y, u64 z) {{ {body} }}\n");
    }
    let (mut rng, mut calls) = (Rng::with_seed(0), 0);
    let inputs = [(); 60].map(|()| [(); 3].map(|()| edge_word(&mut rng, 64)));
    run_all(&text, true, &inputs, |index, input, reading, ending| {
        let reading = reading.map(|result| Ending::Returned(vec![result]));
        assert_eq!(reading, Ok(ending), "{} on {input:x?}", BODIES[index]);
        calls += 1;
    });
    assert_eq!(calls, BODIES.len() * inputs.len());
}
