//! `--fields`: which members of a structure hold what.

use std::str::FromStr;

use crate::layout::{Encoding, Layout, Meaning, View};
use crate::lower::{Structure, Type};

const ROLES: [&str; 7] = ["value", "mask", "known", "zeros", "ones", "min", "max"];

/// How a file represents a set of numbers, as in `zeros=zero,ones=one` or `min=lo,max=hi`.
///
/// The default is a tnum with the members `value` and `mask`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fields {
    known_bits: Option<(Encoding, [String; 2])>,
    bounds: Option<[String; 2]>,
}

impl Default for Fields {
    fn default() -> Self {
        Self {
            known_bits: Some((Encoding::ValueAndMask, ["value", "mask"].map(String::from))),
            bounds: None,
        }
    }
}

impl FromStr for Fields {
    type Err = String;

    /// A role that is left out has a member of its own name.
    fn from_str(text: &str) -> Result<Self, String> {
        let mut given: Vec<(&str, &str)> = Vec::new();
        for pair in text.split(',') {
            let pair = pair
                .split_once('=')
                .map(|(role, member)| (role.trim(), member.trim()));
            let Some((role, member)) = pair.filter(|(_, member)| !member.is_empty()) else {
                return Err("write ROLE=FIELD,ROLE=FIELD, as in zeros=zero,ones=one".to_owned());
            };
            if !ROLES.contains(&role) {
                return Err(format!("the roles are {}", ROLES.join(", ")));
            }
            if given.iter().any(|earlier| earlier.0 == role) {
                return Err(format!("the role `{role}` is given twice"));
            }
            given.push((role, member));
        }
        let find = |role: &str| given.iter().find(|pair| pair.0 == role).map(|pair| pair.1);
        let members = |roles: [&str; 2]| roles.map(|role| find(role).unwrap_or(role).to_owned());
        let known_bits = match ["value", "mask", "known", "zeros", "ones"]
            .map(|role| find(role).is_some())
        {
            [false, false, false, false, false] => None,
            [_, _, false, false, false] => Some((Encoding::ValueAndMask, ["value", "mask"])),
            [false, true, false, false, true] => Some((Encoding::ValueAndMask, ["ones", "mask"])),
            [_, false, true, false, false] => Some((Encoding::ValueAndKnown, ["value", "known"])),
            [false, false, true, false, true] => Some((Encoding::ValueAndKnown, ["ones", "known"])),
            [false, false, false, _, _] => Some((Encoding::OnesAndZeros, ["ones", "zeros"])),
            _ => {
                return Err(
                    "known bits take two roles: value and mask, value and known, or zeros and ones"
                        .to_owned(),
                );
            }
        };
        let fields = Self {
            known_bits: known_bits.map(|(encoding, roles)| (encoding, members(roles))),
            bounds: find("min").or(find("max")).map(|_| members(["min", "max"])),
        };
        let names = fields.members();
        match (1..names.len()).find(|&index| names[..index].contains(&names[index])) {
            Some(index) => Err(format!("the field `{}` has two roles", names[index])),
            None => Ok(fields),
        }
    }
}

impl Fields {
    fn members(&self) -> Vec<&str> {
        let pairs = self
            .known_bits
            .iter()
            .map(|(_, pair)| pair)
            .chain(&self.bounds);
        pairs.flatten().map(String::as_str).collect()
    }

    /// The layout of a type that has these members, all integers of one width.
    pub(crate) fn layout(&self, kind: &Type) -> Option<Layout> {
        let Type::Structure(structure) = kind else {
            return None;
        };
        let mut views = Vec::new();
        if let Some((encoding, [first, second])) = &self.known_bits {
            views.push(View::find(
                structure,
                Meaning::KnownBits(*encoding),
                [first, second],
            )?);
        }
        if let Some([min, max]) = &self.bounds {
            views.push(View::bounds(structure, [min, max])?);
        }
        (views.iter().all(|view| view.bits == views[0].bits)).then(|| Layout::new(views))
    }

    /// Why a structure has no [`layout`](Self::layout), and what to type.
    pub(crate) fn advice(&self, structure: &Structure) -> String {
        let integers = structure
            .fields
            .iter()
            .filter(|field| matches!(field.kind, Type::Integer(_)));
        let names: Vec<_> = integers.map(|field| field.name.as_str()).collect();
        let named = |parts: &[&str]| {
            let mut names = names.iter().copied();
            names.find(|name| parts.iter().any(|part| name.to_lowercase().contains(part)))
        };
        let other = |than: &str| names.iter().copied().find(|name| *name != than);
        let guess = match (
            named(&["zero"]),
            named(&["min", "lo"]),
            named(&["max", "hi"]),
            named(&["known"]),
        ) {
            (Some(zeros), ..) => other(zeros).map(|ones| format!("zeros={zeros},ones={ones}")),
            (_, Some(min), Some(max), _) => Some(format!("min={min},max={max}")),
            (.., Some(known)) if named(&["unknown"]).is_none() => {
                other(known).map(|value| format!("value={value},known={known}"))
            }
            _ => names
                .get(..2)
                .map(|pair| format!("value={},mask={}", pair[0], pair[1])),
        };
        format!(
            "has no members `{}` that are integers of one width, from 8 to 64 bits; name its members \
             with `--fields`, as in `--fields {}`",
            self.members().join("` and `"),
            guess
                .as_deref()
                .unwrap_or("value=bits.value,mask=bits.mask")
        )
    }
}
