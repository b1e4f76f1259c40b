//! LLVM at a width chosen at run time, on operands that are `KnownBits` already.

use std::ffi::{CString, c_char, c_uint, c_void};

use tnum::internal::Op;
use tnum::{DynWord, Tnum, Width};

/// Value and mask, each with its low word first. They overlap where there are no members.
#[repr(C)]
struct WideRaw([[u64; 2]; 2]);

type Function = unsafe extern "C" fn(*const c_void, *const c_void, *const c_void);

unsafe extern "C" {
    fn llvm_function_of_any_width(name: *const c_char) -> Option<Function>;
    fn llvm_new_operand(operand: &WideRaw, width: c_uint) -> *mut c_void;
    fn llvm_delete_operand(operand: *mut c_void);
    fn llvm_last_result() -> WideRaw;
}

/// Three `KnownBits` of one width.
pub struct LlvmOperands([*mut c_void; 3], Width);

impl LlvmOperands {
    pub fn new(operands: [Tnum<DynWord>; 3]) -> Self {
        let first = operands[0];
        let pointers = operands.map(|tnum| {
            let tnum = tnum.resize_like(first);
            let words = |word: DynWord| [word.get() as u64, (word.get() >> 64) as u64];
            // SAFETY: the width is from 1 to 128.
            unsafe {
                llvm_new_operand(
                    &WideRaw([tnum.value(), tnum.mask()].map(words)),
                    tnum.width(),
                )
            }
        });
        Self(pointers, first.dyn_width())
    }
}

impl Drop for LlvmOperands {
    fn drop(&mut self) {
        for pointer in self.0 {
            // SAFETY: `new` made it, and nothing else deletes it.
            unsafe { llvm_delete_operand(pointer) }
        }
    }
}

/// One of LLVM's operators. All leave their result in one place, so only one thread may use them.
#[derive(Clone, Copy)]
pub struct LlvmOperator(Function);

impl LlvmOperator {
    pub fn find(op: Op) -> Option<Self> {
        let name = CString::new(op.name()).ok()?;
        // SAFETY: the name ends in a NUL.
        unsafe { llvm_function_of_any_width(name.as_ptr()) }.map(Self)
    }

    #[inline(always)]
    pub fn run(self, &LlvmOperands([a, b, c], _): &LlvmOperands) {
        // SAFETY: the operands are alive, and of one width.
        unsafe { self.0(a, b, c) }
    }

    pub fn answer(self, operands: &LlvmOperands) -> Option<Tnum<DynWord>> {
        self.run(operands);
        // SAFETY: there is a result, of at most 128 bits.
        let WideRaw(words) = unsafe { llvm_last_result() };
        let [value, mask] = words.map(|[low, high]| u128::from(high) << 64 | u128::from(low));
        Tnum::new(value, mask).map(|tnum| tnum.resize(operands.1))
    }
}
