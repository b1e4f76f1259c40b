//! Printing into a caller's buffer.

use core::ffi::{c_char, c_int};
use core::fmt::Display;
use std::io::{Cursor, Write};

use crate::CTnum;

/// Prints `a` as `(0x4; 0x2)`. Like `snprintf`, it cuts the text to fit `size` bytes with the
/// final NUL, and returns the uncut length. 41 bytes always suffice.
///
/// # Safety
///
/// `buffer` is null, or has room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tnum_strn(buffer: *mut c_char, size: usize, a: CTnum) -> c_int {
    // SAFETY: the caller's promise is passed on.
    unsafe { print(buffer, size, a.get().kernel_form()) }
}

/// Prints all 64 bits of `a`, the highest first, as `0`, `1` or `x`. It cuts the text as
/// `tnum_strn` does, and returns 64.
///
/// # Safety
///
/// `buffer` is null, or has room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tnum_sbin(buffer: *mut c_char, size: usize, a: CTnum) -> c_int {
    // SAFETY: the caller's promise is passed on.
    unsafe { print(buffer, size, format_args!("{:064b}", a.get())) }
}

unsafe fn print(buffer: *mut c_char, size: usize, text: impl Display) -> c_int {
    let mut whole = Cursor::new([0; 64]);
    // Both forms fit.
    let _ = write!(whole, "{text}");
    let length = whole.position() as usize;
    if !buffer.is_null() && size > 0 {
        let kept = length.min(size - 1);
        // SAFETY: `kept` is less than `size`, and no more than the bytes of `whole`.
        unsafe {
            buffer.copy_from_nonoverlapping(whole.get_ref().as_ptr().cast(), kept);
            buffer.add(kept).write(0);
        }
    }
    length as c_int
}
