//! Tests of the whole program, grouped by subject. They share one binary, since each binary costs a link.

mod editors;
mod importing;
mod language;
mod live;
mod mistakes;
mod outputs;
mod sound;
mod support;
mod tools;
