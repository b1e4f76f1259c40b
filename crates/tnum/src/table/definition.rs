//! The macro that makes the table of its rows.

/// What a row promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The result is the least tnum that holds every concrete result, and empty where there is
    /// none.
    Optimal,
    /// The result holds every concrete result.
    Sound,
}

/// Defines `Op`. A row is
///
/// ```text
/// Variant "name"(operands) Claim: concrete [, if defined] => public [, core: x];
/// ```
///
/// `public` calls the library as a user would. Where that needs numbers, the row adds `core`:
/// the same code without the `Option`, for any word.
macro_rules! operators {
    ($(
        $variant:ident $name:literal ($($operand:ident),+) $claim:ident:
        $concrete:expr $(, if $defined:expr)? => $public:expr $(, core: $core:expr)?;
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

            /// The concrete result, and whether it is defined.
            #[inline(never)]
            pub fn concrete<W: BitVector>(self, operands: &[W]) -> (W, W::Bool) {
                self.concrete_inlined(operands)
            }

            /// [`concrete`](Self::concrete) for the oracle's inner loop.
            #[inline(always)]
            pub(crate) fn concrete_inlined<W: BitVector>(self, operands: &[W]) -> (W, W::Bool) {
                match (self, operands) {
                    $((Self::$variant, &[$($operand),+]) => {
                        ($concrete, operators!(@first $($defined,)? W::Bool::from_bool(true)))
                    })+
                    _ => panic!("{self} takes {} operands", self.arity()),
                }
            }

            /// The abstract function as users call it.
            #[inline(never)]
            pub fn apply<W: AnyWord>(self, operands: &[Tnum<W>]) -> Option<Tnum<W>> {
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
            #[inline(never)]
            pub fn plain_with_check<W: BitVector>(
                self,
                operands: &[Tnum<W>],
            ) -> (Partial<W>, W::Bool) {
                match (self, operands) {
                    $((Self::$variant, &[$($operand),+]) => {
                        let result = operators!(@first $($core,)? $public);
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
pub(super) use operators;
