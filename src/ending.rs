//! How the program ends: with a status, with all its messages written, and with a report of any panic.
//!
//! A panic in any thread is a fault in strd. A performance then ends as it does on a signal, so that its notes stop, its
//! journal and recording are whole, and the terminal is as it was. The report comes last, where it can be read.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::process::ExitCode;
use std::sync::OnceLock;
use std::{io, thread};

use anyhow::Result;

use crate::messages::{self, Reporter};
use crate::outlet;

/// Later ones most likely follow from it.
static FIRST_PANIC: OnceLock<String> = OnceLock::new();

pub fn watch_for_panics() {
    panic::set_hook(Box::new(|panic| {
        if !strd_runtime::is_panic_contained() {
            FIRST_PANIC.get_or_init(|| describe(panic));
        }
    }));
}

fn describe(panic: &PanicHookInfo) -> String {
    let backtrace = Some(Backtrace::capture()).filter(|it| it.status() == BacktraceStatus::Captured);
    let calls = backtrace.map(|calls| format!("\n{calls}")).unwrap_or_default();
    format!("thread '{}' {panic}{calls}", thread::current().name().unwrap_or("unnamed"))
}

pub fn has_panicked() -> bool {
    FIRST_PANIC.get().is_some()
}

/// Does the program's last work, and gives its status.
pub fn conclude(report: Reporter, work: impl FnOnce() -> Result<ExitCode>) -> ExitCode {
    let mut status = match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(status)) => status,
        Ok(Err(error)) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Ok(Err(error)) => {
            report.failure(&error);
            ExitCode::FAILURE
        }
        Err(_) => ExitCode::FAILURE,
    };
    if let Some(panic) = FIRST_PANIC.get() {
        messages::line(&format!("error: strd has met a fault of its own, which is not your mistake.\n{panic}"));
        if outlet::is_detached() {
            messages::line("The journal is kept, and `strd --resume` brings the score back.");
        }
        status = ExitCode::FAILURE;
    }
    outlet::drain();
    status
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
