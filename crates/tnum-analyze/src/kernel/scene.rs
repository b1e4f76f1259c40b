//! What the rules are asked with.

use crate::entry::Entry;
use crate::object::contents::Object;
use crate::object::special::Special;
use crate::region::Region;

#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) object: &'a Object,
    pub(crate) entry: &'a Entry,
    /// Whether what is freed after an RCU grace period stays alive here.
    pub(crate) in_rcu: bool,
}

/// One value of a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Given {
    pub(crate) region: Region,
    /// `None` if the analysis does not know it.
    pub(crate) offset: Option<u64>,
}

impl Given {
    /// In place of a register that a rule does not look at.
    pub(crate) const NONE: Self = Self {
        region: Region::Number,
        offset: None,
    };

    /// The special field that it points to, whatever its class.
    pub(super) fn special(self, object: &Object) -> Option<Special> {
        let mut fields = self.region.specials(object).iter().copied();
        fields.find(|field| Some(field.offset.into()) == self.offset)
    }
}
