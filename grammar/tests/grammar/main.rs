//! Tests of reading text, through the crate's public face.

mod cases;
mod mistakes;
mod robustness;
mod show;
mod trees;
