//! What a rule says of an access or an argument: what it rests on, or why it is not allowed.

use tnum_model::advice::Mistake;

use crate::assumed::Assumption;
use crate::region::Region;

/// The analysis takes any trouble as not proved. The machine tells the two kinds apart.
pub(crate) type Ruling = Result<Vec<Assumption>, Trouble>;

/// Why an operation cannot be carried out.
pub(crate) enum Trouble {
    /// It is not safe.
    Fault(String, Cause),
    /// We cannot tell what it does.
    Unmodelled(String),
}

/// What a run shows of the reason for a fault.
#[derive(Clone, Copy)]
pub(crate) enum Cause {
    Mistake(Mistake),
    /// The region, the offset of the access, the size of the object and that of the access. Which
    /// mistake that is depends on other runs.
    Overrun(Region, i64, u64, u64),
    Unclear,
}

impl Trouble {
    /// A fault if that is certain.
    pub(crate) fn new(is_certain: bool, message: String) -> Self {
        match is_certain {
            true => Self::Fault(message, Cause::Unclear),
            false => Self::Unmodelled(message),
        }
    }

    /// The same with its message changed.
    pub(crate) fn map(self, change: impl FnOnce(String) -> String) -> Self {
        match self {
            Self::Fault(message, cause) => Self::Fault(change(message), cause),
            Self::Unmodelled(message) => Self::Unmodelled(change(message)),
        }
    }
}

/// Returns [`Trouble::Fault`] with a message, and with its cause if that comes first.
macro_rules! fault {
    ($cause:expr => $($message:tt)*) => {
        return Err($crate::ruling::Trouble::Fault(format!($($message)*), $cause))
    };
    ($($message:tt)*) => {
        fault!($crate::ruling::Cause::Unclear => $($message)*)
    };
}

/// Returns [`Trouble::Unmodelled`] with a message.
macro_rules! unmodelled {
    ($($message:tt)*) => {
        return Err($crate::ruling::Trouble::Unmodelled(format!($($message)*)))
    };
}
pub(crate) use {fault, unmodelled};
