//! Ctrl-C and requests to terminate, as flags that the rest of the program looks at when it is ready to.

#[cfg(windows)]
mod windows;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// What shells report for a program that Ctrl-C ended.
pub const INTERRUPTED: u8 = 130;

#[cfg(unix)]
const ENDINGS: &[i32] = &[SIGTERM, signal_hook::consts::SIGHUP, signal_hook::consts::SIGQUIT];
#[cfg(not(unix))]
const ENDINGS: &[i32] = &[SIGTERM];

pub type Flag = Arc<AtomicBool>;

fn flag_for<'a>(signals: impl IntoIterator<Item = &'a i32>, second_kills: bool) -> Result<Flag> {
    #[cfg(windows)]
    windows::terminate_on_close_and_break();
    let caught = Flag::default();
    for signal in signals {
        if second_kills {
            flag::register_conditional_shutdown(*signal, INTERRUPTED.into(), caught.clone())?;
        }
        flag::register(*signal, caught.clone()).context("I can't listen for Ctrl-C")?;
    }
    Ok(caught)
}

/// Set by Ctrl-C or a request to terminate. A second one ends the process on the spot.
pub fn any() -> Result<Flag> {
    flag_for(ENDINGS.iter().chain(&[SIGINT]), true)
}

/// The same for a performance, which must always get to restore the terminal and end its notes.
pub fn any_with_patience() -> Result<Flag> {
    flag_for(ENDINGS.iter().chain(&[SIGINT]), false)
}

/// One flag for Ctrl-C, and one for a request to terminate.
pub fn apart() -> Result<(Flag, Flag)> {
    Ok((flag_for(&[SIGINT], false)?, flag_for(ENDINGS, false)?))
}

/// Has a write past `ulimit -f` fail as one to a full disk does, where it would end the process.
pub fn survive_size_limits() -> Result<()> {
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Flag::default())?;
    Ok(())
}

/// Whether it has been set since the last call.
pub fn take(flag: &Flag) -> bool {
    flag.swap(false, Ordering::Relaxed)
}
