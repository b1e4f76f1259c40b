//! What the kernel says that it knows: text such as `R1_w=scalar(umax=63) R10=fp0`.
//!
//! Whatever is missing, cut or new to us reads as unknown, which claims less and so stays true.

use tnum_model::isa::{FRAME_POINTER, Reg};
use tnum_model::number::Scalar;

use super::bounds::Bounds;
use super::claims::{Description, Kind, MAX_PACKET_OFFSET};

/// One or more states of the same moment, as printed. They are parsed only when asked.
#[derive(Clone, Debug, Default)]
pub(crate) struct State(Box<str>);

impl State {
    pub(crate) fn new(text: &str) -> Self {
        let mut state = Self::default();
        state.add(text);
        state
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn add(&mut self, text: &str) {
        // A moment has a few states at most, each of less than 20 kB.
        const LONGEST: usize = 1 << 16;
        // Before Linux 4.14 the frame pointer had no offset, and `inv48` was no constant.
        let is_too_old = text.contains("R10=fp ") || text.ends_with("R10=fp");
        if self.is_empty() && !is_too_old {
            self.0 = text.into();
        } else if self.0.len() < LONGEST && !is_too_old {
            self.0 = [&self.0, text].join(" ").into();
        }
    }

    pub(crate) fn is_in_callback(&self) -> bool {
        entries(&self.0).any(|entry| entry == "cb" || entry == "async_cb")
    }

    /// Whether this may be the state in which a helper starts its callback.
    pub(crate) fn opens_callback(&self) -> bool {
        let is_argument = |(register, _)| matches!(register, 1..=5 | FRAME_POINTER);
        self.0.starts_with("frame")
            && entries(&self.0).any(|entry| entry == "cb")
            && self.register(FRAME_POINTER).is_some()
            && self.registers().all(is_argument)
    }

    /// Whether it is in the form of kernels before Linux 5.18, and shows every register.
    pub(crate) fn is_old_and_whole(&self) -> bool {
        self.0.contains("R10=") && (self.0.contains("=inv") || self.0.contains("(id=0,"))
    }

    /// Whether the state holds nothing but a function's arguments, untouched.
    pub(crate) fn is_at_entry(&self) -> bool {
        let is_untouched = |(register, shown): (Reg, Description)| match shown.kind {
            _ if !matches!(register, 1..=5 | FRAME_POINTER) => false,
            Kind::Number => shown.variable == Bounds::ANY && shown.id.is_none(),
            _ => shown.scalar() == Some(Scalar::constant(0)),
        };
        self.0.ends_with("R10=fp0") && !self.0.contains("_w=") && self.registers().all(is_untouched)
    }

    pub(crate) fn registers(&self) -> impl Iterator<Item = (Reg, Description<'_>)> {
        let in_callee = self.0.starts_with("frame");
        entries(&self.0).filter_map(move |entry| {
            let (register, text) = register_entry(entry)?;
            Some((register, describe(text, in_callee)?))
        })
    }

    pub(crate) fn register(&self, wanted: Reg) -> Option<Description<'_>> {
        let (_, text) = entries(&self.0)
            .filter_map(register_entry)
            .find(|(register, _)| *register == wanted)?;
        describe(text, self.0.starts_with("frame"))
    }

    /// Whether the slot at this offset from the frame pointer holds a whole spilled register.
    pub(crate) fn shows_spill(&self, offset: i64) -> bool {
        entries(&self.0).any(|entry| {
            let slot = entry
                .strip_prefix("fp")
                .and_then(|rest| rest.split_once('='));
            slot.is_some_and(|(name, contents)| {
                name.split('_').next().and_then(|at| at.parse().ok()) == Some(offset)
                    && !contents.starts_with("dynptr")
                    && !contents.starts_with("iter")
                    && (!contents.starts_with(['m', '0', '?']) || contents.starts_with("map"))
            })
        })
    }
}

/// Whether the text begins as a state does.
pub(crate) fn is_state(text: &str) -> bool {
    let first = text.split(' ').next().unwrap_or_default();
    let frame = first
        .strip_prefix("frame")
        .and_then(|n| n.strip_suffix(':'));
    frame.is_some_and(|number| number.parse::<u8>().is_ok())
        || (first.starts_with("fp-") && first.contains('='))
        || register_entry(first).is_some()
}

/// Splits at the spaces that are outside parentheses.
fn entries(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_ascii_start();
        let mut depth = 0;
        let end = text.bytes().position(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            byte == b' ' && depth <= 0
        });
        let (entry, rest) = text.split_at(end.unwrap_or(text.len()));
        text = rest;
        (!entry.is_empty()).then_some(entry)
    })
}

fn register_entry(entry: &str) -> Option<(Reg, &str)> {
    let (name, text) = entry.strip_prefix('R')?.split_once('=')?;
    let number = name.trim_end_matches(['_', 'r', 'w', 'D']).parse().ok()?;
    (number <= FRAME_POINTER).then_some((number, text))
}

/// A decimal or hexadecimal number, in two's complement.
fn number(text: &str) -> Option<u64> {
    match (text.strip_prefix("0x"), text.starts_with('-')) {
        (Some(digits), _) => u64::from_str_radix(digits, 16).ok(),
        (None, true) => text.parse().ok().map(i64::cast_unsigned),
        (None, false) => text.parse().ok(),
    }
}

fn describe(text: &str, in_callee: bool) -> Option<Description<'_>> {
    let mut description = Description {
        text,
        in_callee,
        ..Description::of_kind(Kind::Number)
    };
    let Some((name, attributes)) = text.split_once('(') else {
        let constant = text.split(",call_").next()?;
        let constant = match constant.strip_prefix("fp") {
            Some(offset) => {
                description.kind = Kind::Stack;
                offset.rsplit(']').next()?
            }
            None => constant.trim_start_matches("inv").trim_start_matches('P'),
        };
        description.variable = Bounds::constant(number(constant)?);
        return Some(description);
    };
    description.nullable = name.contains("or_null");
    description.kind = kind(name)?;
    let is_balanced = |text: &&str| text.contains('(') == text.contains(')');
    description.read_attributes(attributes.strip_suffix(')').filter(is_balanced)?)?;
    Some(description)
}

pub(super) fn kind(name: &str) -> Option<Kind> {
    let is_name = |c: char| c.is_ascii_alphanumeric() || "_[]".contains(c);
    Some(match name.trim_end_matches("_or_null") {
        "scalar" | "Pscalar" | "inv" | "invP" => Kind::Number,
        "map_value" | "rdonly_map_value" => Kind::MapValue,
        "map_key" | "rdonly_map_key" => Kind::MapKey,
        "mem" | "rdonly_mem" | "ringbuf_mem" | "alloc_mem" | "rcu_mem" => Kind::Memory,
        "pkt" => Kind::Packet,
        "pkt_meta" => Kind::PacketMeta,
        "pkt_end" => Kind::PacketEnd,
        "ctx" => Kind::Context,
        name if name == "fp" || name.starts_with("fp[") => Kind::Stack,
        name if !name.is_empty() && name.chars().all(is_name) => Kind::Other,
        _ => return None,
    })
}

impl Description<'_> {
    fn read_attributes(&mut self, attributes: &str) -> Option<()> {
        let (mut shows_bounds, mut constant) = (false, None);
        for attribute in attributes.split(',') {
            // Equal bounds are chained: `smax=umax=63`.
            let Some((keys, text)) = attribute.trim().rsplit_once('=') else {
                continue;
            };
            for key in keys.split('=') {
                match (key, self.kind) {
                    // An id with an offset, such as `3+8`, shows no equality.
                    ("id", _) => self.id = text.parse().ok().filter(|&id| id != 0),
                    ("off", Kind::Number) => self.id = None,
                    ("off", _) => (self.fixed, self.shows_fixed) = (number(text)? as i64, true),
                    ("r", _) => self.checked = number(text).filter(is_range).unwrap_or(0),
                    ("ks", _) => self.key_size = Some(number(text)?.try_into().ok()?),
                    ("vs", _) => self.value_size = Some(number(text)?.try_into().ok()?),
                    ("sz", _) => self.memory_size = Some(number(text)?.try_into().ok()?),
                    ("imm", _) => constant = Some(text),
                    _ => shows_bounds |= read_bound(&mut self.variable, key, text)?,
                }
            }
        }
        let value = match constant {
            Some(text) if text.len() == 1 || text.starts_with("0x") => {
                u64::from_str_radix(text.trim_start_matches("0x"), 16).ok()
            }
            // Until Linux 6.8 this was hexadecimal with no prefix, and `off=` was always shown.
            Some(text) if !self.shows_fixed => number(text),
            Some(text) if self.fixed == 0 => u64::from_str_radix(text, 16).ok(),
            Some(_) => None,
            None => (self.kind != Kind::Number && !shows_bounds).then_some(0),
        };
        self.variable = value.map_or(self.variable, Bounds::constant);
        Some(())
    }
}

/// Negative ranges mark a pointer at or past the end of the packet.
fn is_range(checked: &u64) -> bool {
    *checked <= MAX_PACKET_OFFSET + 1
}

/// Says whether the key names a bound.
fn read_bound(bounds: &mut Bounds, key: &str, text: &str) -> Option<bool> {
    match key.trim_end_matches("_value") {
        "umin" => bounds.unsigned.0 = number(text)?,
        "umax" => bounds.unsigned.1 = number(text)?,
        "smin" => bounds.signed.0 = number(text)? as i64,
        "smax" => bounds.signed.1 = number(text)? as i64,
        "umin32" | "u32_min" => bounds.low_unsigned.0 = number(text)? as u32,
        "umax32" | "u32_max" => bounds.low_unsigned.1 = number(text)? as u32,
        "smin32" | "s32_min" => bounds.low_signed.0 = number(text)? as i32,
        "smax32" | "s32_max" => bounds.low_signed.1 = number(text)? as i32,
        "var_off" => {
            let (value, mask) = text.trim_matches(['(', ')']).split_once(';')?;
            (bounds.value, bounds.mask) = (number(value.trim())?, number(mask.trim())?);
        }
        _ => return Some(false),
    }
    Some(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(text: &str) -> Option<(Kind, i64, i64)> {
        let description = describe(text, false)?;
        let (least, greatest) = tnum_model::number::signed_range(description.scalar()?);
        Some((description.kind, least, greatest))
    }

    #[test]
    fn every_generation_of_the_format_is_read() {
        for text in [
            "inv(id=0,umax_value=63,var_off=(0x0; 0x3f))",
            "invP(id=2,umax_value=63,var_off=(0x0; 0x3f),s32_max_value=63)",
            "scalar(umax=63,var_off=(0x0; 0x3f))",
            "Pscalar(id=3+8,smin=smin32=0,smax=umax=smax32=umax32=63,var_off=(0x0; 0x3f))",
        ] {
            assert_eq!(range(text), Some((Kind::Number, 0, 63)), "{text}");
        }
        for text in ["inv-16", "invP-16", "P-16", "0xfffffffffffffff0"] {
            assert_eq!(range(text), Some((Kind::Number, -16, -16)), "{text}");
        }
        for text in ["fp-16", "fp[0]-16", "fp-16,call_-1"] {
            assert_eq!(range(text), Some((Kind::Stack, -16, -16)), "{text}");
        }
        for text in [
            "map_value(id=0,off=0,ks=4,vs=64,imm=10)",
            "map_value(map=counts,ks=4,vs=64,imm=16)",
            "map_value(ks=4,vs=64,off=16)",
        ] {
            assert_eq!(range(text), Some((Kind::MapValue, 16, 16)), "{text}");
        }
    }

    #[test]
    fn a_cut_description_says_nothing() {
        assert_eq!(range("scalar(umax=25"), None);
        assert_eq!(range("scalar(umax=255,var_off=(0x0; 0xf)"), None);
    }
}
