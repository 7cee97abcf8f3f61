//! Turns Ctrl-Break and the closing of the window into a request to terminate, so that no note is left hanging.

use std::sync::Once;
use std::thread;
use std::time::Duration;

use signal_hook::consts::SIGTERM;
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

/// Windows ends a process whose window has closed as soon as the handler returns, or after five seconds.
const TIME_TO_FINISH: Duration = Duration::from_secs(4);

#[expect(unsafe_code, reason = "neither signal-hook nor ctrlc can hold up the handler")]
pub fn terminate_on_close_and_break() {
    static SET: Once = Once::new();
    // SAFETY: the handler lives as long as the process, and Windows calls it on an ordinary thread.
    SET.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(handle), 1) });
}

extern "system" fn handle(event: u32) -> BOOL {
    // Ctrl-C is passed on to the handler that makes it a signal.
    let is_handled = event != CTRL_C_EVENT && signal_hook::low_level::raise(SIGTERM).is_ok();
    if is_handled && event != CTRL_BREAK_EVENT {
        thread::sleep(TIME_TO_FINISH);
    }
    is_handled.into()
}
