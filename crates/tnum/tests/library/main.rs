//! The library against its oracle, its paper and known answers.

mod casts;
mod division;
mod domain;
mod effort;
mod exhaustive;
mod full_width;
mod known_answers;
mod multiplication;
mod paper;
mod queries;
mod scalar;
mod support;
mod text;
mod words;
