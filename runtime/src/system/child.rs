//! What Csound needs as a child process.

use std::io::{self, PipeReader, PipeWriter};
use std::process::Command;

/// A pipe for a child that looks for lines between its blocks of sound, and must never wait for one. On Unix, Csound sees
/// to that itself.
pub fn polled_pipe() -> io::Result<(PipeReader, PipeWriter)> {
    let (reader, writer) = io::pipe()?;
    #[cfg(windows)]
    never_wait(&reader)?;
    Ok((reader, writer))
}

/// A read of the empty pipe then fails at once, which Csound takes for no line.
#[cfg(windows)]
#[expect(unsafe_code, reason = "the standard library cannot set a pipe's mode")]
fn never_wait(reader: &PipeReader) -> io::Result<()> {
    use std::os::windows::io::AsRawHandle;
    use std::ptr::null;

    use windows_sys::Win32::System::Pipes::{PIPE_NOWAIT, SetNamedPipeHandleState};
    // SAFETY: the handle is open, the mode outlives the call, and the other two may be null.
    let is_set = unsafe { SetNamedPipeHandleState(reader.as_raw_handle(), &PIPE_NOWAIT, null(), null()) } != 0;
    if is_set { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Csound does not end when its input does, so Linux is asked to end it, even if strd is killed. A group of its own keeps
/// the terminal's Ctrl-C from it.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "only a hook in the child can ask for this")]
pub fn tie_to_this_thread(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Signal, set_parent_process_death_signal};
    // SAFETY: the hook makes one system call, and neither allocates nor locks.
    unsafe { command.process_group(0).pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
}

#[cfg(not(target_os = "linux"))]
pub fn tie_to_this_thread(_command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(_command, 0);
}
