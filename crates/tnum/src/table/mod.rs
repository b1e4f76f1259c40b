//! The one table of operators, which tests, proofs, experiments, docs and the command all read.

mod rows;

pub use rows::Op;

/// What a row promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The result is the least tnum that holds every concrete result, and empty where there is
    /// none.
    Optimal,
    /// The result holds every concrete result.
    Sound,
}

impl Op {
    /// The operator of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|op| op.name() == name)
    }

    /// The number of operands, from one to three.
    pub fn arity(self) -> usize {
        self.operands().len()
    }

    /// The first row with the same concrete function: `Mul` for the published multiplications.
    pub fn canonical(self) -> Self {
        if Self::PUBLISHED.contains(&self) {
            Self::Mul
        } else {
            self
        }
    }

    /// The multiplications of [`crate::published`].
    pub const PUBLISHED: [Self; 6] = [
        Self::KernMul,
        Self::BitwiseMul,
        Self::BitwiseMulNaive,
        Self::OurMulSimplified,
        Self::OurMul,
        Self::UnionMul,
    ];
}

impl core::fmt::Display for Op {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(self.name())
    }
}

/// Defines [`Op`]. A row is
///
/// ```text
/// Variant "name"(operands) Claim: concrete [, if defined] => public [, core: x | twin: x];
/// ```
///
/// `public` calls the library as a user would. Where that needs numbers, the row adds a form for
/// any word: `core` if it is the same code without the `Option`, `twin` if it is other code.
macro_rules! operators {
    ($(
        $variant:ident $name:literal ($($operand:ident),+) $claim:ident:
        $concrete:expr $(, if $defined:expr)? => $public:expr $(, core: $core:expr)? $(, twin: $twin:expr)?;
    )+) => {
        /// A row of the table.
        ///
        /// Its functions panic unless given [`arity`](Self::arity) operands of one width.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Op {
            $(#[doc = concat!("`", $name, "`.")] $variant,)+
        }

        impl Op {
            /// Every row.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            /// The operands' names.
            pub fn operands(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$(stringify!($operand)),+],)+ }
            }

            /// Optimal, or only sound.
            pub fn claim(self) -> Claim {
                match self { $(Self::$variant => Claim::$claim,)+ }
            }

            /// Whether the concrete function leaves out some inputs, so that a result can be empty.
            pub fn is_partial(self) -> bool {
                match self { $(Self::$variant => operators!(@present $($defined)?),)+ }
            }

            /// Whether [`plain`](Self::plain) is other code than what ships, and only tested equal.
            pub fn has_twin(self) -> bool {
                match self { $(Self::$variant => operators!(@present $($twin)?),)+ }
            }

            /// The concrete result, and whether it is defined.
            #[inline(always)]
            pub fn concrete<W: BitVector>(self, operands: &[W]) -> (W, W::Bool) {
                match (self, operands) {
                    $((Self::$variant, &[$($operand),+]) => {
                        ($concrete, operators!(@first $($defined,)? W::Bool::from_bool(true)))
                    })+
                    _ => panic!("{self} takes {} operands", self.arity()),
                }
            }

            /// The abstract function as users call it.
            pub fn apply<W: Word>(self, operands: &[Tnum<W>]) -> Option<Tnum<W>> {
                match (self, operands) {
                    $((Self::$variant, &[$($operand),+]) => $public.into(),)+
                    _ => panic!("{self} takes {} operands", self.arity()),
                }
            }

            /// The abstract function on any word, terms included.
            pub fn plain<W: BitVector>(self, operands: &[Tnum<W>]) -> Partial<W> {
                self.plain_with_check(operands).0
            }

            /// [`plain`](Self::plain), and whether the operator's own result was well formed.
            #[inline(always)]
            pub fn plain_with_check<W: BitVector>(
                self,
                operands: &[Tnum<W>],
            ) -> (Partial<W>, W::Bool) {
                match (self, operands) {
                    $((Self::$variant, &[$($operand),+]) => {
                        let result = operators!(@first $($core,)? $($twin,)? $public);
                        (result.into(), result.is_well_formed())
                    })+
                    _ => panic!("{self} takes {} operands", self.arity()),
                }
            }
        }
    };
    (@first $first:expr $(, $rest:expr)*) => { $first };
    (@present) => { false };
    (@present $any:expr) => { true };
}
use operators;
