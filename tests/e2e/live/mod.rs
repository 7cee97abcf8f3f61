//! Playing a score that changes.

mod following;
mod journal;
mod learning;
mod moving;
mod prompt;
mod view;
