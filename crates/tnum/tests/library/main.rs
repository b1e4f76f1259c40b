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
mod plain_word;
mod queries;
mod support;
mod text;
mod words;
