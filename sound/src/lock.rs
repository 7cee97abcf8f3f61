//! Locking that outlasts a thread that has panicked, since the music must.
#![expect(clippy::disallowed_types, reason = "the audio thread never comes here")]

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks `mutex`, even if a thread panicked while it held it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
