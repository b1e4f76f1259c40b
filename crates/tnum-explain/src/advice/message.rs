//! What the numbers in a complaint about bounds say by themselves, for a log that has lost the rest.

use tnum_model::advice::{self, Advice, Mistake, c};
use tnum_model::isa::{Instruction, Reg, STACK_SIZE};
use tnum_model::number::Scalar;

use crate::log::{Complaint, Kind, Path, Quoted, Subject, kernel_view};
use crate::report::Witness;
use crate::words;

/// A complaint, with whatever there is of the path.
#[derive(Clone, Copy)]
pub(crate) struct Message<'a> {
    pub(crate) complaint: Complaint,
    pub(crate) path: &'a Path,
}

impl Message<'_> {
    fn last_instruction(self) -> Option<Instruction> {
        let last = self.path.steps.last().filter(|step| step.after.is_empty());
        last.map(|step| step.instruction)
    }

    /// Whether the message gives the very size, and not the greatest that an argument may have.
    fn has_fixed_size(self) -> bool {
        let Some(register @ 1..=4) = self.complaint.register else {
            return self.complaint.register.is_some() || self.is_direct();
        };
        let size = kernel_view(&self.path.steps, register + 1)
            .and_then(|size| size.scalar()?.as_constant());
        self.is_direct() || (size.is_some() && size == self.complaint.access_size)
    }

    fn is_direct(self) -> bool {
        self.last_instruction()
            .and_then(Instruction::address)
            .is_some()
    }

    /// The kind of the object, its least offset and its size.
    fn object(self) -> Option<(Kind, i64, u64)> {
        match self.complaint.kind? {
            Kind::Stack => Some((Kind::Stack, -STACK_SIZE, STACK_SIZE as u64)),
            kind => Some((kind, 0, self.complaint.object_size?)),
        }
    }

    fn access(self) -> Option<(i64, Quoted, u64)> {
        let (offset, quoted) = self.complaint.offset?;
        let size = self.complaint.access_size.filter(|&size| size > 0)?;
        (self.complaint.subject == Subject::Pointer).then_some((offset, quoted, size))
    }

    /// Whether the bytes are inside the frame, so that the kernel must object to their contents.
    pub(crate) fn is_unwritten_stack(self) -> bool {
        let is_inside = |(offset, quoted, size)| {
            quoted == Quoted::Exact && offset >= -STACK_SIZE && offset + size as i64 <= 0
        };
        self.complaint.kind == Some(Kind::Stack) && self.access().is_some_and(is_inside)
    }

    /// The overrun, if every offset that the kernel allows for is outside the object.
    pub(crate) fn witness(self) -> Option<Witness> {
        let ((kind, low, object_size), (offset, quoted, size)) =
            self.object().zip(self.access())?;
        let end = low + object_size as i64;
        let is_past = offset >= end || (offset + size as i64 > end && self.has_fixed_size());
        match quoted {
            Quoted::Exact if is_past || offset < low => {}
            Quoted::Least if is_past => {}
            _ => return None,
        }
        let bytes = words::bytes(kind, offset, size);
        let object = words::object(kind, Some(object_size));
        let effect = format!("accesses {bytes} of {object}");
        let subject = match self.path.steps.last() {
            Some(step) => format!("instruction {}", step.index),
            None => "the program".into(),
        };
        let even = if quoted == Quoted::Least {
            "even at its least offset, "
        } else {
            ""
        };
        let mut assumptions =
            vec!["some input reaches this access, which the log does not show".into()];
        if !self.has_fixed_size() {
            assumptions.push(format!("if the size varies, it can be {size}"));
        }
        Some(Witness {
            summary: format!("{even}{subject} {effect}"),
            effect,
            offset,
            size: Some(size),
            object_size,
            inputs: Vec::new(),
            assumptions,
        })
    }

    /// What the kernel objects to, in plain words.
    pub(crate) fn in_words(self) -> String {
        let Complaint { kind, checked, .. } = self.complaint;
        if let Some(addend) = self.complaint.addend {
            return format!("the constant {addend} is too large to add to a pointer");
        }
        let Some((offset, quoted, size)) = self.access() else {
            let (what, register) = match self.complaint.subject {
                Subject::Size => ("size", self.complaint.register),
                Subject::Pointer => ("offset", self.complaint.register),
                Subject::Arithmetic => ("number that is added to the pointer", self.added_number()),
            };
            return format!(
                "the verifier cannot bound the {what}{}",
                self.view(register)
            );
        };
        let kind = kind.unwrap_or(Kind::Other);
        let bytes = words::bytes(kind, offset, size);
        let up_to = if self.has_fixed_size() { "" } else { "up to " };
        let count = format!("{up_to}{}", words::byte_count(size));
        let bytes = if size == 1 {
            String::new()
        } else {
            format!(" ({bytes})")
        };
        let object = words::object(kind, self.object().map(|(_, _, size)| size));
        let only = |checked| match checked {
            0 => "none are checked".to_owned(),
            1 => "only 1 is checked".into(),
            _ => format!("only {checked} are checked"),
        };
        match (kind, quoted, checked) {
            (Kind::Other, ..) => format!(
                "the access takes {count} at offset {offset}, which is outside the kernel's \
                 structure or buffer"
            ),
            (_, Quoted::FixedPart, Some(checked)) => format!(
                "the access needs {count} at offset {offset} from a variable place in the \
                 packet{bytes}, and from that place {}",
                only(checked)
            ),
            (_, _, Some(checked)) => format!(
                "the access needs {count} at offset {offset} of the packet{bytes}, and {}",
                only(checked)
            ),
            (_, Quoted::FixedPart, None) => format!(
                "the verifier cannot keep {count} at {offset} plus a variable offset inside \
                 {object}"
            ),
            _ => format!(
                "as far as the verifier can tell, the access may take {count} at offset \
                 {offset}{bytes} of {object}"
            ),
        }
    }

    /// The register with the number, where the last instruction combines two registers.
    fn added_number(self) -> Option<Reg> {
        let Instruction::Alu { dst, src, .. } = self.last_instruction()? else {
            return None;
        };
        let kind = |register| Some(kernel_view(&self.path.steps, register)?.kind);
        let mut operands = [src.register()?, dst].into_iter();
        operands.find(|&register| kind(register) == Some(Kind::Number))
    }

    /// Such as ` in r2, which it knows as 0..=255`.
    fn view(self, register: Option<Reg>) -> String {
        let Some(register) = register else {
            return String::new();
        };
        let Some((shown, known)) = kernel_view(&self.path.steps, register)
            .and_then(|shown| Some((shown, shown.scalar()?)))
        else {
            return format!(" in r{register}");
        };
        let object = shown
            .size()
            .map(|size| format!(" in {}", words::object(shown.kind, Some(size))));
        let range = if known == Scalar::unknown() {
            "anything".into()
        } else {
            words::range(known)
        };
        let object = object.unwrap_or_default();
        format!(" in r{register}, which may be {range}{object}")
    }

    /// The advice that needs no path.
    pub(crate) fn advice(self, is_overrun: bool) -> Advice {
        let Complaint { subject, kind, .. } = self.complaint;
        let (mistake, addition) = match (subject, kind) {
            _ if self.complaint.addend.is_some() => return advice::in_words(HUGE_CONSTANT),
            (_, Some(Kind::Other)) => {
                return advice::in_words(
                    "check that the pointer has the type that you cast it to, and use the \
                     kernel's own definition of it, from vmlinux.h",
                );
            }
            (Subject::Size, _) => (Mistake::Size, String::new()),
            (Subject::Arithmetic, Some(Kind::Packet | Kind::PacketMeta)) => {
                return advice::with_c(
                    "limit the number right before it is added, then check the sum against the \
                     end of the packet. The limit skips longer packets, so choose it for the \
                     longest that you expect",
                    limit_packet_offset(),
                );
            }
            (_, Some(Kind::Packet | Kind::PacketMeta)) if !self.has_fixed_size() => {
                return advice::in_words(format!(
                    "check against the end of the packet right before the access. If the \
                     size varies, {VARYING_SIZE}"
                ));
            }
            (_, Some(Kind::Packet | Kind::PacketMeta)) => (
                Mistake::Unchecked {
                    size: self.complaint.access_size,
                    in_metadata: kind == Some(Kind::PacketMeta),
                },
                ". If a variable was added to it, limit that first: the verifier ignores a check \
                 whose offset may pass 65535"
                    .into(),
            ),
            _ => {
                let witness = self
                    .witness()
                    .filter(|_| is_overrun && kind != Some(Kind::Stack));
                let needed =
                    witness.and_then(|witness| Some(witness.offset as u64 + witness.size?));
                let room = needed.map(|size| format!(", or give the object at least {size} bytes"));
                (Mistake::Index, room.unwrap_or_default())
            }
        };
        let mut advice = mistake.advice();
        advice.summary += &addition;
        advice
    }
}

pub(crate) const HUGE_CONSTANT: &str = "correct the offset, which is a constant on this \
     path. A negative number that was kept in 32 unsigned bits often turns into one so \
     large: compute it in a `long`";

/// The advice for a size that varies, in a packet.
pub(crate) const VARYING_SIZE: &str = "the verifier wants the greatest size checked, and \
     that check would drop every shorter packet. So copy the bytes to a buffer of the \
     greatest size with bpf_skb_load_bytes() or bpf_xdp_load_bytes(), and use the copy";

/// The limit lets jumbo frames through, and can be added a few times before the verifier stops
/// counting checks.
pub(crate) fn limit_packet_offset() -> Vec<String> {
    c::limit(
        "offset",
        "the number that is added to the pointer",
        0,
        16383,
    )
}

/// The advice for a size that the function needs to be at least 1.
pub(crate) fn nonzero_size(greatest: Option<i64>) -> Advice {
    let summary = "skip the call where the size is 0, in a way that bounds the size below by \
         1 for the verifier";
    let limit = |greatest| c::limit("size", "the size argument", 1, greatest);
    let c = greatest.filter(|&greatest| greatest > 0).map(limit);
    advice::with_c(summary, c.unwrap_or_default())
}
