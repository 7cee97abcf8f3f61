//! What a program needs to embed strd: help, pictures and events as data.

#![warn(missing_docs)]

pub mod events;
pub mod help;
pub mod picture;
pub mod words;
