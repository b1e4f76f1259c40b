//! The library against its oracle, its paper and known answers.

mod casts;
mod conveniences;
mod division;
mod domain;
mod effort;
mod exhaustive;
mod full_width;
mod known_answers;
mod mixed_widths;
mod monotone;
mod multiplication;
mod own_names;
mod paper;
mod plain_word;
mod queries;
mod seeded;
mod support;
mod text;
mod words;
