//! Keeps a library that panics on a damaged file from taking the music with it.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static IS_CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Does `work`, and gives `None` if it panics.
pub fn contain_panics<T>(work: impl FnOnce() -> T) -> Option<T> {
    let before = IS_CONTAINING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_CONTAINING.set(before);
    outcome.ok()
}

/// For a panic hook: whether a panic on this thread only means that a file is damaged, and is about to be dealt with.
pub fn is_panic_contained() -> bool {
    IS_CONTAINING.get()
}
