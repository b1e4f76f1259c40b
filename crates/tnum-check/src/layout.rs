//! How a C structure stands for a set of numbers: those that all of its views allow.

use crate::lower::{Entry, Structure, Type};
use crate::program::Integer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    ValueAndMask,
    /// The second member has a 1 for each known bit.
    ValueAndKnown,
    OnesAndZeros,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// Whatever the encoding, an entry passes it as a value and a mask.
    KnownBits(Encoding),
    /// A least and a greatest number.
    Unsigned,
    Signed,
    /// The kernel's `cnum`: a first number and how many follow it, wrapping around.
    Circular,
}

/// An integer in a structure, at any depth.
#[derive(Clone)]
pub(crate) struct Member {
    /// As C spells it after a dot.
    pub(crate) path: String,
    /// How many slots into the structure it lies.
    pub(crate) slot: usize,
    pub(crate) integer: Integer,
}

/// Two members that together say something about the low `bits` of a number.
#[derive(Clone)]
pub(crate) struct View {
    pub(crate) meaning: Meaning,
    pub(crate) bits: u32,
    pub(crate) members: [Member; 2],
}

#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) views: Vec<View>,
    /// Other members that always get one value.
    pub(crate) fixed: Vec<(Member, u64)>,
    /// Other members that get any value. The rest are left unset.
    pub(crate) free: Vec<Member>,
    /// Members that may say something about the numbers too, and that no view covers.
    pub(crate) ignored: Vec<String>,
}

impl Member {
    pub(crate) fn find(mut structure: &Structure, path: &str) -> Option<Self> {
        let (mut slot, mut names) = (0, path.split('.'));
        loop {
            let field = structure.field(names.next()?)?;
            slot += field.offset;
            match field.kind {
                Type::Structure(ref inner) => structure = inner,
                Type::Integer(integer) if integer.bits <= 64 && names.next().is_none() => {
                    let path = path.to_owned();
                    return Some(Self {
                        path,
                        slot,
                        integer,
                    });
                }
                _ => return None,
            }
        }
    }
}

impl View {
    pub(crate) fn find(structure: &Structure, meaning: Meaning, paths: [&str; 2]) -> Option<Self> {
        let members = [
            Member::find(structure, paths[0])?,
            Member::find(structure, paths[1])?,
        ];
        let bits = members[0].integer.bits;
        (members[0].integer == members[1].integer && [8, 16, 32, 64].contains(&bits)).then_some(
            Self {
                meaning,
                bits,
                members,
            },
        )
    }

    /// The members' type says whether they are signed.
    pub(crate) fn bounds(structure: &Structure, paths: [&str; 2]) -> Option<Self> {
        let meaning = match Member::find(structure, paths[0])?.integer.is_signed {
            true => Meaning::Signed,
            false => Meaning::Unsigned,
        };
        Self::find(structure, meaning, paths)
    }
}

impl Layout {
    pub(crate) fn new(views: Vec<View>) -> Self {
        Self {
            views,
            fixed: Vec::new(),
            free: Vec::new(),
            ignored: Vec::new(),
        }
    }

    pub(crate) fn bits(&self) -> u32 {
        self.views.iter().map(|view| view.bits).max().unwrap_or(64)
    }

    pub(crate) fn is_tnum(&self) -> bool {
        matches!(
            self.views[..],
            [View {
                meaning: Meaning::KnownBits(_),
                ..
            }]
        )
    }

    /// Whether it is the kernel's tnum.
    pub(crate) fn is_plain_tnum(&self) -> bool {
        self.is_tnum()
            && self.bits() == 64
            && self.views[0].meaning == Meaning::KnownBits(Encoding::ValueAndMask)
    }

    /// Sets a variable from the entry's next inputs: two for each view, then the free members.
    pub(crate) fn fill(&self, entry: &mut Entry, variable: &str) {
        let mut values = Vec::new();
        for view in &self.views {
            let (first, second) = (entry.input(), entry.input());
            let second = match view.meaning {
                Meaning::KnownBits(Encoding::ValueAndKnown) => format!("~{second}"),
                Meaning::KnownBits(Encoding::OnesAndZeros) => format!("~({first} | {second})"),
                _ => second,
            };
            values.extend(view.members.iter().zip([first, second]));
        }
        values.extend(
            self.fixed
                .iter()
                .map(|(member, value)| (member, value.to_string())),
        );
        values.extend(self.free.iter().map(|member| (member, entry.input())));
        for (member, value) in values {
            entry.statement(format!("{variable}.{} = {value}", member.path));
        }
    }

    /// Makes a variable's views the entry's next outputs.
    pub(crate) fn read(&self, entry: &mut Entry, variable: &str) {
        for view in &self.views {
            let [first, second] =
                (view.members.each_ref()).map(|member| format!("{variable}.{}", member.path));
            entry.output(&first);
            entry.output(&match view.meaning {
                Meaning::KnownBits(Encoding::ValueAndKnown) => format!("~{second}"),
                // A bit that is both 0 and 1 ends up in the value and the mask, which is ill-formed.
                Meaning::KnownBits(Encoding::OnesAndZeros) => format!("~({first} ^ {second})"),
                _ => second,
            });
        }
    }
}
