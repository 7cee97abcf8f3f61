//! The standard functions and controls, one file to a group.
//!
//! # Invariants
//! - Each name is defined once. The checker, the manual and the tests all read that one definition.
//! - A body is written for plain numbers and words. The VM lets it take patterns of them.
//! - A body pays for whatever grows with a count or a list, so that no count can exhaust time or memory.
//! - Events match Strudel's, random numbers included, but for the departures that the manual lists.

#[macro_use]
mod define;

mod arithmetic;
mod build;
mod condition;
mod controls;
mod generate;
mod inputs;
mod layer;
mod lists;
mod modulators;
mod moving;
mod parameter;
mod pick;
mod random;
mod rhythm;
mod samples;
mod signal;
mod steps;
mod tidal;
mod time;
mod tonal;
mod values;
mod waves;

use std::sync::LazyLock;

use strd_vm::{Builtin, Library};
pub use tonal::words_for;

const GROUPS: &[fn() -> Vec<Builtin>] = &[
    build::builtins,
    signal::builtins,
    inputs::builtins,
    moving::builtins,
    modulators::builtins,
    time::builtins,
    rhythm::builtins,
    condition::builtins,
    layer::builtins,
    random::builtins,
    pick::builtins,
    steps::builtins,
    arithmetic::builtins,
    values::builtins,
    lists::builtins,
    samples::builtins,
    tonal::builtins,
    tidal::builtins,
    tidal::arranging::builtins,
    generate::builtins,
    waves::builtins,
    controls::builtins,
];

/// Every standard name.
pub fn library() -> &'static Library {
    static LIBRARY: LazyLock<Library> =
        LazyLock::new(|| Library::new(GROUPS.iter().flat_map(|group| group()).map(waves::also_for_waves).collect()));
    &LIBRARY
}
