//! Keeps denormal numbers from slowing the sound down.
//!
//! A filter or an echo that dies away ends in numbers so small that many processors take a hundred times as long over
//! them. x86 and 64-bit Arm can be told to treat them as zero. WebAssembly cannot, so there whatever feeds back is kept
//! away from them, by [`flushed`] or by [`noise_floor`]. Both cost nothing where there is a mode.

/// This crate's own tests do without the mode, so that they try what WebAssembly runs.
const HAS_MODE: bool = cfg!(all(not(test), any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")));

/// -300 dB: far below anything that is heard or taken for sound, and far above the denormal numbers.
const FAINT: f32 = 1e-15;

/// Does `work` with denormal numbers treated as zero, if the processor can, and then puts its mode back as it was.
#[allow(unsafe_code, reason = "the mode has no safe switch")]
pub fn without_denormals<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
    if HAS_MODE {
        // SAFETY: The compiler assumes the usual mode, so a result below 1e-38 may differ from what it would work out.
        // The work is safe code that makes sound, in which no such number decides an address or a length.
        return unsafe { no_denormals::no_denormals(work) };
    }
    work()
}

/// A value that is fed back, or zero once it is faint.
#[inline(always)]
pub fn flushed(value: f32) -> f32 {
    if !HAS_MODE && value.abs() < FAINT { 0.0 } else { value }
}

/// A faint noise to add to the input of filters, which then never die away. It gives no samples where there is a mode.
pub fn noise_floor() -> impl Iterator<Item = f32> {
    // The top bit of each multiple of the golden ratio, which has high frequencies. The offset passes any low-pass.
    let noise = |index: u32| if index.wrapping_mul(0x9e37_79b9) >> 31 == 0 { FAINT } else { 3.0 * FAINT };
    (0..if HAS_MODE { 0 } else { u32::MAX }).map(noise)
}
