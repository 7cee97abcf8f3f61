//! The program. All of it is in the library, where tests and benchmarks can reach it.

use std::process::ExitCode;

// Queries make and drop many small values, which this allocator does faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    strd::run(std::env::args_os())
}
