//! Between a stretch of stereo sound and its spectrum.
//!
//! The two sides are the two parts of one complex signal, so one transform serves both. The inverse transform also does
//! the forward one's work, which keeps a second set of them out of the page.

use fundsp::fft::inverse_fft;
pub use fundsp::math::Complex32;

/// One frequency of the left side and of the right.
pub type Bin = [Complex32; 2];

pub const SILENT_BIN: Bin = [Complex32::ZERO; 2];

/// Fills one more than half as many `bins` as `signal` has frames, and spoils `signal`.
pub fn analyse(signal: &mut [Complex32], bins: &mut [Bin]) {
    let len = signal.len();
    // This gives the spectrum backwards, and divided by its length.
    inverse_fft(signal);
    let scale = len as f32 / 2.0;
    for (index, bin) in bins.iter_mut().enumerate() {
        let own = signal[(len - index) & (len - 1)] * scale;
        let mirrored = signal[index].conj() * scale;
        *bin = [own + mirrored, (mirrored - own) * Complex32::I];
    }
}

/// The reverse of [`analyse`].
pub fn synthesise(bins: &[Bin], signal: &mut [Complex32]) {
    let len = signal.len();
    for (index, [left, right]) in bins.iter().enumerate() {
        signal[(len - index) & (len - 1)] = left.conj() + right.conj() * Complex32::I;
        signal[index] = left + right * Complex32::I;
    }
    inverse_fft(signal);
}
