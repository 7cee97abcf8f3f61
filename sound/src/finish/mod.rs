//! What is done to a whole mix on its way to a listener: setting its loudness, and making it small.

mod crest;
mod leveller;
mod loudness;
mod opus;

pub use leveller::{Leveller, Levelling, LoudnessTarget};
pub use loudness::Loudness;
pub use opus::{OPUS_RATE, OpusWriter};
