use crate::Tnum;
use crate::word::BitVector;
pub(crate) fn tuned_mul<W: BitVector<Bool = bool>>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    super::plain::plain_mul(p, q)
}
