//! What the terminal can do, and its settings.

use std::env;
use std::io::{self, IsTerminal};

use strd_session::picture::screen::Screen;
use terminal_size::terminal_size_of;

/// Standard output. `COLUMNS` says how wide it is when it is no terminal.
pub fn screen() -> Screen {
    let measured = terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    let width = measured.or_else(|| env::var("COLUMNS").ok()?.parse().ok()).unwrap_or(80);
    Screen { width: width.clamp(32, 400), has_colour: crate::report::allows_colour() && io::stdout().is_terminal() }
}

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
            crate::report::write(if is_capable() { "\x1b[?2004l\n" } else { "\n" });
        }
    }
}
