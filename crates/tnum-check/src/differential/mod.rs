//! Our reading of C against the compiler's: on numbers, on terms, and compiled.

mod generator;
mod pointers;
mod random_functions;
mod runner;
mod stand_ins;
mod undefined;
