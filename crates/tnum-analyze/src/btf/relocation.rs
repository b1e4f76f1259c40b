//! CO-RE relocations: questions about a kernel's types, which a loader answers in the code.
//!
//! The rules are those of the kernel's `Documentation/bpf/llvm_reloc.rst`.

use super::matching::{fields_match, is_same_type, types_match, without_flavor};
use super::types::{Btf, MAX_DEPTH, Member, Name, Shape, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Relocation {
    pub(crate) question: Question,
    pub(crate) root: TypeId,
    /// Indices that lead from the root to a field or an enumerator, such as `0:1:2`.
    pub(crate) path: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    FieldOffset,
    FieldSize,
    FieldExists,
    FieldIsSigned,
    FieldLeftShift,
    FieldRightShift,
    LocalTypeId,
    KernelTypeId,
    TypeExists,
    TypeSize,
    EnumeratorExists,
    EnumeratorValue,
    TypeMatches,
}

impl Question {
    pub(crate) fn from_number(number: u32) -> Option<Self> {
        use Question::*;
        let all = [
            FieldOffset,
            FieldSize,
            FieldExists,
            FieldIsSigned,
            FieldLeftShift,
            FieldRightShift,
            LocalTypeId,
            KernelTypeId,
            TypeExists,
            TypeSize,
            EnumeratorExists,
            EnumeratorValue,
            TypeMatches,
        ];
        all.get(number as usize).copied()
    }

    /// Whether the answer is 0 for what the kernel lacks.
    pub(crate) fn has_default(self) -> bool {
        use Question::*;
        matches!(
            self,
            FieldExists | TypeExists | EnumeratorExists | TypeMatches | TypeSize | KernelTypeId
        )
    }

    pub(crate) fn is_yes_or_no(self) -> bool {
        use Question::*;
        matches!(
            self,
            FieldExists | FieldIsSigned | TypeExists | EnumeratorExists | TypeMatches
        )
    }
}

enum Step {
    Member(Member),
    Element(u32),
}

/// A field, and where it lies from the root.
struct Field {
    type_id: TypeId,
    bit_offset: u64,
    /// 0 unless it is a bit field.
    bits: u32,
    is_last_member: bool,
}

impl Relocation {
    fn indices(&self, local: &Btf) -> Option<Vec<u32>> {
        let path = local.text(self.path);
        path.split(':').map(|index| index.parse().ok()).collect()
    }

    /// The index into an array of roots, and the steps from there. Unnamed members are no steps.
    fn steps(&self, local: &Btf) -> Option<(u32, Vec<Step>)> {
        let indices = self.indices(local)?;
        let (&first, rest) = indices.split_first()?;
        let (mut id, mut steps) = (self.root, Vec::new());
        for &index in rest {
            if let Shape::Array { element, .. } = *local.shape(id) {
                steps.push(Step::Element(index));
                id = element;
            } else {
                let member = *local.members(id).get(index as usize)?;
                steps.extend((!local.text(member.name).is_empty()).then_some(Step::Member(member)));
                id = member.type_id;
            }
        }
        Some((first, steps))
    }

    fn enumerator(&self, local: &Btf) -> Option<Name> {
        let Shape::Enum { values, .. } = local.shape(self.root) else {
            return None;
        };
        Some(values.get(*self.indices(local)?.first()? as usize)?.0)
    }

    /// What it is about, such as `task_struct.pid`.
    pub(crate) fn subject(&self, local: &Btf) -> String {
        let mut subject = without_flavor(&local.name(self.root)).to_owned();
        if let Some(name) = self.enumerator(local) {
            subject = local.text(name).into_owned();
        }
        let (_, steps) = self.steps(local).unwrap_or_default();
        for step in steps {
            subject += &match step {
                Step::Member(member) => format!(".{}", local.text(member.name)),
                Step::Element(index) => format!("[{index}]"),
            };
        }
        subject
    }

    /// What it asks for, in words.
    pub(crate) fn describe(&self, local: &Btf) -> String {
        use Question::*;
        let what = match self.question {
            FieldOffset => "offset",
            FieldSize | TypeSize => "size",
            FieldExists | TypeExists | EnumeratorExists | TypeMatches => "presence",
            FieldIsSigned => "signedness",
            FieldLeftShift | FieldRightShift => "bit position",
            LocalTypeId | KernelTypeId => "type ID",
            EnumeratorValue => "value",
        };
        format!("the {what} of `{}` in the kernel", self.subject(local))
    }

    /// The type that the object gives the field.
    pub(crate) fn field_type(&self, local: &Btf) -> Option<TypeId> {
        let indices = self.indices(local)?;
        (indices.get(1..)?.iter()).try_fold(self.root, |id, &index| match *local.shape(id) {
            Shape::Array { element, .. } => Some(element),
            _ => Some(local.members(id).get(index as usize)?.type_id),
        })
    }

    /// Whether the field lies in the root itself, and not in a later element of an array of roots.
    pub(crate) fn stays_in_root(&self, local: &Btf) -> bool {
        local.text(self.path).split(':').next() == Some("0")
    }

    /// Whether it is about a field that holds a number or a pointer of up to 8 bytes.
    pub(crate) fn is_about_word(&self, local: &Btf) -> bool {
        self.field_type(local).is_some_and(|id| {
            let is_scalar = local.is_number(id) || local.pointee(id).is_some();
            is_scalar && local.size(id) <= Some(8)
        })
    }

    /// The answer of one type of the kernel, if it has what is asked about.
    pub(super) fn ask(&self, local: &Btf, kernel: &Btf, candidate: TypeId) -> Option<u64> {
        use Question::*;
        match self.question {
            TypeMatches => is_same_type(local, self.root, kernel, candidate).then_some(1),
            LocalTypeId | KernelTypeId | TypeExists | TypeSize => {
                types_match(local, self.root, kernel, candidate).then_some(())?;
                match self.question {
                    TypeSize => kernel.size(candidate).map(u64::from),
                    KernelTypeId => Some(candidate.into()),
                    _ => Some(1),
                }
            }
            EnumeratorExists | EnumeratorValue => {
                let wanted = local.text(self.enumerator(local)?);
                let Shape::Enum { values, .. } = kernel.shape(candidate) else {
                    return None;
                };
                let is_wanted =
                    |name| without_flavor(&kernel.text(name)) == without_flavor(&wanted);
                let &(_, value) = values.iter().find(|(name, _)| is_wanted(*name))?;
                let asks_value = self.question == EnumeratorValue;
                Some(if asks_value { value } else { 1 })
            }
            _ => self
                .field(local, kernel, candidate)?
                .answer(self.question, kernel),
        }
    }

    /// The size that a loader gives a load or a store of this size, unless it refuses it.
    pub(crate) fn resize(&self, local: &Btf, kernel: &Btf, root: TypeId, size: u8) -> Option<u8> {
        let ours = self.field(local, local, self.root)?.width(local)?;
        let theirs = self.field(local, kernel, root)?.width(kernel)?;
        if ours.0 == theirs.0 {
            return Some(size);
        }
        let fits = ours.0 == size.into() && matches!(theirs.0, 1 | 2 | 4 | 8);
        (fits && ours.1 && theirs.1).then_some(theirs.0 as u8)
    }

    fn field(&self, local: &Btf, kernel: &Btf, root: TypeId) -> Option<Field> {
        let element = |from: u64, type_id, index: u32| {
            let bytes = u64::from(kernel.size(type_id)?) * u64::from(index);
            let bit_offset = from.checked_add(bytes.checked_mul(8)?)?;
            Some(Field {
                type_id,
                bit_offset,
                bits: 0,
                is_last_member: false,
            })
        };
        let (first, steps) = self.steps(local)?;
        let mut field = element(0, root, first)?;
        for step in steps {
            field = match (step, kernel.shape(field.type_id)) {
                (
                    Step::Element(index),
                    &Shape::Array {
                        element: id,
                        length,
                    },
                ) if index < length || (length == 0 && field.is_last_member) => {
                    element(field.bit_offset, id, index)?
                }
                (Step::Element(_), _) => return None,
                (Step::Member(member), _) => find_member(kernel, &field, &local.text(member.name))
                    .filter(|found| fields_match(local, member.type_id, kernel, found.type_id))?,
            };
        }
        Some(field)
    }
}

impl Field {
    /// The size that a loader compares, and whether an access to it may be widened or narrowed.
    fn width(&self, btf: &Btf) -> Option<(u32, bool)> {
        if self.bits > 0 {
            return Some((0, false));
        }
        let (element, _) = btf.elements(self.type_id);
        let is_unsigned = matches!(
            btf.shape(self.type_id),
            Shape::Pointer(_) | Shape::Integer { signed: false, .. }
        );
        Some((btf.size(element)?, is_unsigned))
    }

    fn answer(&self, question: Question, kernel: &Btf) -> Option<u64> {
        if question == Question::FieldExists {
            return Some(1);
        }
        let mut size = u64::from(kernel.size(self.type_id)?);
        let (mut offset, mut bits) = (self.bit_offset / 8, size * 8);
        if self.bits > 0 {
            // A bit field is read with the narrowest aligned load that covers it.
            bits = self.bits.into();
            let covers =
                |wide: &u64| *wide >= size && self.bit_offset % (wide * 8) + bits <= wide * 8;
            size = [1, 2, 4, 8].into_iter().find(covers)?;
            offset -= offset % size;
        }
        Some(match question {
            Question::FieldOffset => offset,
            Question::FieldSize => size,
            Question::FieldLeftShift => 64u64.wrapping_sub(self.bit_offset - offset * 8 + bits),
            Question::FieldRightShift => 64u64.wrapping_sub(bits),
            _ => matches!(
                kernel.shape(self.type_id),
                Shape::Integer { signed: true, .. } | Shape::Enum { signed: true, .. }
            )
            .into(),
        })
    }
}

/// Looks for a member by name, inside unnamed members too.
fn find_member(btf: &Btf, outer: &Field, name: &str) -> Option<Field> {
    let mut pending = vec![(outer.type_id, outer.bit_offset)];
    // The bound stops a damaged type that holds itself.
    for _ in 0..MAX_DEPTH * MAX_DEPTH {
        let (record, start) = pending.pop()?;
        let members = btf.members(record);
        for (count, member) in (1..).zip(members) {
            let bit_offset = start.checked_add(member.bit_offset.into())?;
            match &*btf.text(member.name) {
                "" if pending.len() < MAX_DEPTH * MAX_DEPTH => {
                    pending.push((member.type_id, bit_offset))
                }
                found if found == name => {
                    return Some(Field {
                        type_id: member.type_id,
                        bit_offset,
                        bits: member.bits,
                        is_last_member: count == members.len(),
                    });
                }
                _ => {}
            }
        }
    }
    None
}
