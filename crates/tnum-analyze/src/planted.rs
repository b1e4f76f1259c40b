//! Faults that a test can plant in the analysis, to show that it would notice them.

/// A mistake that the analysis can be told to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    MergeForgetsOneSide,
    LoopStopsEarly,
    PacketPointersSurviveMove,
}

#[cfg(test)]
thread_local! {
    pub(crate) static PLANTED: std::cell::Cell<Option<Fault>> = const { std::cell::Cell::new(None) };
}

#[cfg(test)]
pub(crate) fn is(fault: Fault) -> bool {
    PLANTED.get() == Some(fault)
}

/// Outside of tests, nothing is ever planted.
#[cfg(not(test))]
pub(crate) fn is(_: Fault) -> bool {
    false
}
