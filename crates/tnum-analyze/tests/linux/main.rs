//! Tests in which Linux 6.12 has a say: its verifier in a QEMU guest, its BTF, or its selftests.

mod answers;
mod cases;
mod matrix;
mod selftests;
mod tools;
