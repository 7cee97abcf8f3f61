//! What the terminal can do, and its settings.

use std::env;
use std::io::{self, IsTerminal};

/// Whether it can move its cursor.
pub fn is_capable() -> bool {
    env::var_os("TERM").is_none_or(|term| !["dumb", "cons25", "emacs"].iter().any(|name| term == *name))
}

/// Whether the whole screen and the keyboard can be taken over. A job in the background would be stopped for trying.
pub fn can_be_taken() -> bool {
    #[cfg(unix)]
    if rustix::termios::tcgetpgrp(io::stdin()) != Ok(rustix::process::getpgrp()) {
        return false;
    }
    is_capable() && io::stdin().is_terminal() && io::stdout().is_terminal() && io::stderr().is_terminal()
}

/// Notes the terminal's settings, and gives a way to restore them from under a line editor that is still reading.
pub fn restorer() -> impl Fn() + Send {
    #[cfg(unix)]
    let settings = rustix::termios::tcgetattr(io::stdin()).ok();
    move || {
        #[cfg(unix)]
        if let Some(settings) = &settings {
            rustix::termios::tcsetattr(io::stdin(), rustix::termios::OptionalActions::Now, settings).ok();
            // This ends bracketed paste.
            crate::messages::write(if is_capable() { "\x1b[?2004l\n" } else { "\n" });
        }
    }
}
