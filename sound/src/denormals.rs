//! Keeps denormal numbers from slowing the sound down.
//!
//! A filter or an echo that dies away ends in numbers so small that many processors take a hundred times as long over
//! them. x86 and 64-bit Arm can be told to treat them as zero. WebAssembly cannot, so whatever feeds back also has to
//! stop once it is too quiet to hear.

/// Does `work` with denormal numbers treated as zero, if the processor can, and then puts its mode back as it was.
#[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
#[expect(unsafe_code, reason = "the mode has no safe switch")]
pub fn without_denormals<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: The compiler assumes the usual mode, so a result below 1e-38 may differ from what it would work out.
    // The work is safe code that makes sound, in which no such number decides an address or a length.
    unsafe { no_denormals::no_denormals(work) }
}

/// Does `work`. This processor has no mode for denormal numbers.
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
pub fn without_denormals<T>(work: impl FnOnce() -> T) -> T {
    work()
}
