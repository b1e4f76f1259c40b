//! Precision and speed experiments on tnum operators.
