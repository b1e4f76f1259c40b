//! The kernel's bounds code, cut from a source tree and compiled.

use std::collections::BTreeSet;
use std::ffi::c_int;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use libloading::Library;
use tnum::{Relation, Tnum};

use crate::compile;
use crate::instruction::{Instruction, Kind, Operation};

const HARNESS: &str = include_str!("linux.c");

/// `struct bpf_reg_state` of linux.c.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    before: [u32; 2],
    pub value: u64,
    pub mask: u64,
    pub unsigned: [u64; 2],
    pub signed: [i64; 2],
    pub low_unsigned: [u32; 2],
    pub low_signed: [i32; 2],
    after: [u32; 2],
}

impl Bounds {
    pub fn contains(&self, x: u64) -> bool {
        fn is_in<T: Ord>(x: T, [least, greatest]: [T; 2]) -> bool {
            least <= x && x <= greatest
        }
        x & !self.mask == self.value
            && is_in(x, self.unsigned)
            && is_in(x as i64, self.signed)
            && is_in(x as u32, self.low_unsigned)
            && is_in(x as i32, self.low_signed)
    }
}

pub struct Linux {
    from_tnum: extern "C" fn(&mut Bounds, u64, u64),
    compute: extern "C" fn(&mut Bounds, &Bounds, u8, c_int),
    branch: extern "C" fn(&mut Bounds, &mut Bounds, u8, bool, bool) -> bool,
    _library: Library,
}

/// An instruction as the kernel's functions take it.
#[derive(Clone, Copy)]
pub enum Encoded {
    Compute {
        code: u8,
        bytes: c_int,
    },
    Branch {
        opcode: u8,
        is_32: bool,
        taken: bool,
    },
}

impl Linux {
    /// Builds as the kernel does: at `-O2`, without vector registers, and with tnum.c apart.
    pub fn compile(tree: &Path) -> Result<Self> {
        let path = tree.join("kernel/bpf/verifier.c");
        let verifier = fs::read_to_string(&path);
        let verifier = verifier.with_context(|| format!("cannot read {}", path.display()))?;
        let folder = tempfile::tempdir()?;
        let harness = folder.path().join("linux.c");
        fs::write(&harness, HARNESS)?;
        fs::write(
            folder.path().join("bounds.inc"),
            needed_functions(&verifier),
        )?;

        let mut cc = Command::new("cc");
        cc.args(["-fno-strict-overflow", "-mgeneral-regs-only", "-Wl,-z,defs"]);
        let stand_ins = Path::new(env!("CARGO_MANIFEST_DIR")).join("stand-ins");
        cc.arg("-I").arg(stand_ins);
        cc.arg("-idirafter").arg(tree.join("include"));
        cc.arg(harness).arg(tree.join("kernel/bpf/tnum.c"));
        let what = format!(
            "the bounds code of {}; Linux 6.12 is known to work",
            path.display()
        );
        let library = compile::load(cc, folder.path(), &what)?;
        // SAFETY: linux.c gives the symbols these signatures, and `Self` keeps the library loaded.
        unsafe {
            Ok(Self {
                from_tnum: *library.get(b"linux_from_tnum")?,
                compute: *library.get(b"linux_compute")?,
                branch: *library.get(b"linux_branch")?,
                _library: library,
            })
        }
    }

    pub fn bounds_of(&self, tnum: Tnum) -> Bounds {
        let mut bounds = Bounds::default();
        (self.from_tnum)(&mut bounds, tnum.value(), tnum.mask());
        bounds
    }

    /// Runs an instruction in place. False if the kernel holds that it cannot happen.
    #[inline]
    pub fn step(&self, instruction: Encoded, a: &mut Bounds, b: &mut Bounds) -> bool {
        match instruction {
            Encoded::Compute { code, bytes } => {
                (self.compute)(a, b, code, bytes);
                true
            }
            Encoded::Branch {
                opcode,
                is_32,
                taken,
            } => (self.branch)(a, b, opcode, is_32, taken),
        }
    }
}

impl From<Instruction> for Encoded {
    fn from(Instruction { kind, is_32 }: Instruction) -> Self {
        match kind {
            Kind::Compute(operation) => {
                let (opcode, bytes) = match operation {
                    Operation::Add => (0x00, 0),
                    Operation::Sub => (0x10, 0),
                    Operation::Mul => (0x20, 0),
                    Operation::Div | Operation::SignedDiv => (0x30, 0),
                    Operation::Or => (0x40, 0),
                    Operation::And => (0x50, 0),
                    Operation::Shl => (0x60, 0),
                    Operation::Shr => (0x70, 0),
                    Operation::Neg => (0x80, 0),
                    Operation::Rem | Operation::SignedRem => (0x90, 0),
                    Operation::Xor => (0xa0, 0),
                    Operation::Move => (0xb0, 0),
                    Operation::SignExtend(bits) => (0xb0, bits as c_int / 8),
                    Operation::SignedShr => (0xc0, 0),
                    Operation::SwapBytes => (0xd0, 0),
                };
                let code = opcode | if is_32 { 0x04 } else { 0x07 };
                Self::Compute { code, bytes }
            }
            Kind::Assume(relation) => {
                let opcode = match relation {
                    Relation::Eq => 0x10,
                    Relation::Ugt => 0x20,
                    Relation::Uge => 0x30,
                    Relation::AnyBit | Relation::NoBit => 0x40,
                    Relation::Ne => 0x50,
                    Relation::Sgt => 0x60,
                    Relation::Sge => 0x70,
                    Relation::Ult => 0xa0,
                    Relation::Ule => 0xb0,
                    Relation::Slt => 0xc0,
                    Relation::Sle => 0xd0,
                    _ => unreachable!("BPF has no jump for {relation:?}"),
                };
                let taken = relation != Relation::NoBit;
                Self::Branch {
                    opcode,
                    is_32,
                    taken,
                }
            }
        }
    }
}

/// A `static` function of a C file in the kernel's style.
struct Function<'a> {
    name: &'a str,
    head: &'a str,
    body: &'a str,
}

/// The functions that the harness calls and does not replace, and all that those call.
fn needed_functions(source: &str) -> String {
    let functions: Vec<_> = (source.split("\nstatic ").skip(1))
        .filter_map(|text| {
            let (head, rest) = text.split_once("\n{\n")?;
            let name = identifiers(head.split_once('(')?.0).last()?;
            let body = rest.split_once("\n}\n")?.0;
            let is_replaced = HARNESS.contains(&format!("#define {name}("));
            (!head.contains(';') && !is_replaced).then_some(Function { name, head, body })
        })
        .collect();
    let (mut needed, mut unread) = (BTreeSet::new(), vec![HARNESS]);
    while let Some(text) = unread.pop() {
        for name in text.split_inclusive('(').filter_map(called_name) {
            let found = functions.iter().position(|function| function.name == name);
            if let Some(index) = found.filter(|&index| needed.insert(index)) {
                unread.push(functions[index].body);
            }
        }
    }
    let needed = || needed.iter().map(|&index| &functions[index]);
    let declarations = needed().map(|function| format!("static {};\n", function.head));
    let definitions =
        needed().map(|Function { head, body, .. }| format!("static {head}\n{{\n{body}\n}}\n"));
    declarations.chain(definitions).collect()
}

/// The name before the `(` that ends `text`, unless that is in a line of a block comment.
fn called_name(text: &str) -> Option<&str> {
    let line = text.lines().last()?.trim_start();
    let is_comment = line.starts_with("* ") || line.starts_with("/*");
    identifiers(line).last().filter(|_| !is_comment)
}

fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    (text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')).filter(|word| !word.is_empty())
}
