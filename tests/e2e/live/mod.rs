//! Playing a score that changes.

mod following;
mod journal;
mod learning;
mod prompt;
mod view;
