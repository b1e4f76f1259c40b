//! How wide each operator's proofs go by default: as wide as lets the whole table take a minute.

use tnum::Width;
use tnum::internal::Op;
use tnum_solver::{Term, gate_count};

use super::statements;

/// The width at which the paper proves multiplication. Past it, the direct query soon takes hours.
pub(super) const DIRECT_MUL_WIDTH: u32 = 8;

/// The trits of all operands together that enumeration takes by default, which make half a million
/// cases, and the most that it takes, which make 43 million.
pub(super) const ENUMERATED_TRITS: u32 = 12;
pub(super) const MAX_ENUMERATED_TRITS: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// A solver proves soundness at the first width, and optimality at the second.
    Solver(u32, u32),
    /// Enumeration goes further than a solver.
    Enumeration,
}

impl Reach {
    pub(super) fn of(op: Op) -> Self {
        Self::measured(op).unwrap_or_else(|| Self::estimated(op))
    }

    /// The widths for soundness and for optimality, where it has to be a solver.
    pub(super) fn solver_widths(self) -> (u32, u32) {
        match self {
            Self::Solver(sound, optimal) => (sound, optimal),
            Self::Enumeration => (4, 4),
        }
    }

    fn measured(op: Op) -> Option<Self> {
        use Op::*;
        let (sound, optimal) = match op {
            Mul | Square => return Some(Self::Enumeration),
            Mulhu | Mulhs | Udiv | Urem | Sdiv | Srem | UdivExact | SdivExact | CheckedUdiv
            | CheckedUrem | CheckedSdiv | CheckedSrem | MulNuw | MulNsw | MulNuwNsw => {
                return Some(Self::Enumeration);
            }
            BackMul => (6, 6),
            BackAdd | BackSubLhs | BackSubRhs => (8, 4),
            KernMul => (DIRECT_MUL_WIDTH, DIRECT_MUL_WIDTH),
            ShlNuw | ShlNsw | ShlNuwNsw | LshrExact | AshrExact => (16, 8),
            BackShl | BackLshr | BackAshr => (16, 8),
            Clmul | Pdep | Pext => (8, 6),
            Fshl | Fshr => (32, 16),
            CheckedClz | CheckedCtz => (64, 16),
            Select => (64, 64),
            Sext => (16, 16),
            Popcount => (32, 16),
            Zext => (32, 32),
            AddNuwNsw | SubNuwNsw => (64, 8),
            SaddSat | SsubSat | AddNsw | SubNsw => (64, 16),
            Abdu | Abds | CheckedShl | CheckedLshr | CheckedAshr => (64, 32),
            Shl | Lshr | Ashr | Rotl | Rotr | Clz | Ctz | Eq | Ne | Sum | Join | Meet => (64, 64),
            Umin | Umax | Smin | Smax | Abs | CheckedAbs => (64, 64),
            UaddSat | UsubSat | AddNuw | SubNuw | BackAnd | BackOr | BackXor => (64, 64),
            AssumeUlt | AssumeUle | AssumeUgt | AssumeUge | AssumeEq => (64, 64),
            AssumeSlt | AssumeSle | AssumeSgt | AssumeSge | AssumeNe => (64, 64),
            _ if super::witnesses::of(op).is_some() || super::induction::of(op).is_some() => {
                (64, 64)
            }
            _ => return None,
        };
        Some(Self::Solver(sound, optimal))
    }

    /// For a row that nobody has timed. A solver reaches 64 bits where the circuit is small and
    /// grows about as fast as the width, not with its square as that of a product does.
    pub(super) fn estimated(op: Op) -> Self {
        const SMALL_CIRCUIT: usize = 2000;
        let gates = |bits| {
            let width = Width::new(bits).expect("a small width");
            Term::scope(|| gate_count(&statements::soundness(op, width).goals))
        };
        if gates(8) < SMALL_CIRCUIT.min(3 * gates(4)) {
            Self::Solver(64, 8)
        } else {
            Self::Enumeration
        }
    }
}
