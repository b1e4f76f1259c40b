//! Random C functions of three words, which use most of what the lowering models.

use fastrand::Rng;

/// What the generated functions rely on.
pub(super) const PREAMBLE: &str = "
#include <linux/kernel.h>
enum mode { LOW = -2, NEXT, HIGH = 1 << 20 };
enum flag { OFF, ON };
struct inner { s8 small; u32 list[2]; };
struct outer { u64 wide; struct inner inner; short middle; };
static const s16 table[] = { 3, -7, [3] = 0x7fff };
static const struct outer origin = { .middle = -1, .inner = { 200, { 1 } } };
static u16 narrow(s8 a, u32 b) { if (a < 0) return b; return a; }
static struct outer turn(struct outer s, int by) { s.wide += by; s.inner.small ^= by; return s; }
static void bump(struct outer *s, u32 *by) { s->inner.list[0] += *by; *by ^= s->wide; }
";

const TYPES: &str = "bool,char,signed char,unsigned char,short,unsigned short int,int,unsigned,\
    long,unsigned long,long long,u64,u64,u32,__int128,unsigned __int128,enum mode,enum flag";
const LITERALS: &str = "0 1 2 3 7 8 31 32 63 64 255 017 0b101 'a' 1u 1l 1ull 5LU 0x7fffffff \
    0x80000000 2147483648 0xffffffff 4294967295 0x100000000 0x8000000000000000 \
    9223372036854775807 LOW NEXT HIGH ON origin.middle origin.inner.small S32_MIN U16_MAX";
const OPERATORS: &str = "+ - * & | ^ + - & | ^ < > <= >= == != && ||";
const FUNCTIONS: &str = "fls64 fls ffs hweight64 hweight16 swab16 swab32 swab64 is_power_of_2 \
    __builtin_parityl __builtin_ctz __builtin_ffsll __ffs64";
const VARIABLES: usize = 4;

pub(super) struct Generator {
    rng: Rng,
    /// Makes names unique.
    names: usize,
}

impl Generator {
    pub(super) fn new(seed: u64) -> Self {
        let rng = Rng::with_seed(seed);
        Self { rng, names: 0 }
    }

    fn pick(&mut self, list: &'static str, separator: char) -> &'static str {
        let choices: Vec<_> = list.split(separator).collect();
        choices[self.rng.usize(..choices.len())]
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("n{}", self.names)
    }

    pub(super) fn function(&mut self, name: &str) -> String {
        let [result, a, b, c, d] = [(); 5].map(|()| self.pick(TYPES, ','));
        let result = if self.rng.bool() || result.contains("128") {
            "u64"
        } else {
            result
        };
        format!(
            "{result} {name}(u64 x, u64 y, u64 z) {{
                {a} v0 = x; {b} v1 = y; {c} v2 = z; {d} v3 = x >> 7;
                struct outer s = {{ y, {{ .list = {{ z, x }} }} }};
                {}
            done:
                return v0 ^ (u64)v1 * 3 ^ (u64)v2 * 5 ^ (u64)v3 * 7 ^ s.wide ^ s.middle
                    ^ s.inner.small ^ s.inner.list[0] ^ (u64)s.inner.list[1] << 32;
            }}\n",
            self.block(3, false)
        )
    }

    fn place(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => self.pick("s.wide s.middle s.inner.small", ' ').to_owned(),
            1 => format!("s.inner.list[{}]", self.pick("0,1,x & 1,y % 2 != 0", ',')),
            _ => format!("v{}", self.rng.usize(..VARIABLES)),
        }
    }

    /// Often without parentheses, so that the parser's precedence is tested too.
    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            return match self.rng.u8(..3) {
                0 => self.pick(LITERALS, ' ').to_owned(),
                _ => self.place(),
            };
        }
        let [a, b] = [(); 2].map(|()| {
            let depth = self.rng.u32(..depth);
            self.expression(depth)
        });
        let text = match self.rng.u8(..22) {
            0 | 1 => format!("({}){a}", self.pick(TYPES, ',')),
            2 | 3 => format!("{} {a}", self.pick("- ~ ! +", ' ')),
            4 => format!("{a} ? {b} : {}", self.expression(depth - 1)),
            5 | 6 => format!(
                "({a}) {} (({b}) & {})",
                self.pick("<< >> >>", ' '),
                self.pick("7 31 31 63", ' ')
            ),
            7 => format!(
                "({a}) {} (({b}) | {})",
                self.pick("/ %", ' '),
                self.pick("0 1 1", ' ')
            ),
            8 => format!("{}({a})", self.pick(FUNCTIONS, ' ')),
            9 => format!("{}({a}, {b})", self.pick("min max narrow rol64 ror32", ' ')),
            10 => format!(
                "table[({a}) & 1 ? 3 : (u8)({b}) % {}]",
                self.pick("4 4 5", ' ')
            ),
            11 => format!("turn(s, {a}).{}", self.pick("wide inner.small", ' ')),
            12 => self.rare_expression(&a, &b),
            _ => format!("{a} {} {b}", self.pick(OPERATORS, ' ')),
        };
        if self.rng.u8(..3) == 0 {
            text
        } else {
            format!("({text})")
        }
    }

    fn rare_expression(&mut self, a: &str, b: &str) -> String {
        let name = self.name();
        match self.rng.u8(..6) {
            0 => format!("sizeof({a})"),
            1 => format!("(({a}) ?: ({b}))"),
            2 => format!("({a}, {b})"),
            3 => format!("(typeof({a}))({b})"),
            4 => format!("((struct inner){{ .list = {{ {a} }}, .small = {b} }}).small"),
            _ => {
                let (kind, op) = (
                    self.pick("s8 int u32 s64 u64", ' '),
                    self.pick("add sub mul", ' '),
                );
                format!(
                    "({{ {kind} {name}; __builtin_{op}_overflow((s64)({a}), (u32)({b}), &{name}) ? ~{name} : {name}; }})"
                )
            }
        }
    }

    fn block(&mut self, depth: u32, in_loop: bool) -> String {
        let statements: Vec<_> = (0..self.rng.u8(1..4))
            .map(|_| self.statement(depth, in_loop))
            .collect();
        format!("{{ {} }}", statements.join("\n"))
    }

    fn statement(&mut self, depth: u32, in_loop: bool) -> String {
        let (value, place, name) = (self.expression(3), self.place(), self.name());
        match self.rng.u8(..if depth == 0 { 9 } else { 17 }) {
            0..=3 => format!("{place} {}= {value};", self.pick(",,+,-,*,&,|,^", ',')),
            4 => format!(
                "{place} {}= (({value}) & 15) + 1;",
                self.pick("<< >> / %", ' ')
            ),
            5 => format!(
                "z ^= {};",
                self.pick("@++ @-- ++@ --@ (@=y)", ' ').replace('@', &place)
            ),
            6 => match self.rng.u8(..3) {
                0 => format!("s = {} ? turn(s, {value}) : origin;", self.place()),
                1 => format!("bump(&s, &s.inner.list[({value}) & 1]);"),
                _ => "s = (struct outer){ s.middle, s.inner, s.wide };".to_owned(),
            },
            7 | 8 => {
                let jumps = if in_loop {
                    "break,continue,return v0,goto done"
                } else {
                    "return v1,goto done"
                };
                format!("if (({value}) & 1) {};", self.pick(jumps, ','))
            }
            9 | 10 => format!(
                "if ({value}) {} else {}",
                self.block(depth - 1, in_loop),
                self.block(depth - 1, in_loop)
            ),
            11 => format!(
                "{{ {} v1 = v0; if ({value}) {} v2 = v1; }}",
                self.pick(TYPES, ','),
                self.block(depth - 1, in_loop)
            ),
            12 => format!(
                "for (int {name} = ({value}) & 3; {name}--;) {}",
                self.block(depth - 1, true)
            ),
            13 => format!(
                "{{ u8 {name} = {value}; while ({name} >>= 3) {} }}",
                self.block(depth - 1, true)
            ),
            14 => format!(
                "{{ u8 {name} = {value}; do {} while ({name} /= 9); }}",
                self.block(depth - 1, true)
            ),
            _ => {
                let [a, b, c] = [(); 3].map(|()| self.block(depth - 1, in_loop));
                let last = self.pick("default,case 7", ',');
                format!(
                    "switch ((s8)({value}) % 8) {{ case 0: {a} {last}: {b} break; case -1: case 2 ... 4: {c} }}"
                )
            }
        }
    }
}
