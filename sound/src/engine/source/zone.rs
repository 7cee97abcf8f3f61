//! What the sampler plays. Files, built-in sounds and SoundFonts all arrive in this form.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::sinc::Kernel;
use crate::engine::envelope::Adsr;

/// The note at which a sound with no key of its own plays unchanged: c2.
pub const PLAIN_ROOT: f64 = 36.0;

/// Mono or stereo sound, at its own rate.
#[derive(Default)]
pub struct Sample {
    pub left: Box<[f32]>,
    /// As long as `left`.
    pub right: Option<Box<[f32]>>,
    pub rate: u32,
}

impl Sample {
    /// The same sound at another rate.
    pub fn converted(self, rate: u32) -> Self {
        if rate == self.rate {
            return self;
        }
        let step = f64::from(self.rate) / f64::from(rate);
        let convert = |side: Box<[f32]>| Kernel::for_step(step).convert(&side, step);
        Self { left: convert(self.left), right: self.right.map(convert), rate }
    }

    /// The most memory that it takes while it is [converted](Self::converted), which is done a side at a time.
    pub fn bytes_to_convert(&self, rate: u32) -> usize {
        if rate == self.rate {
            return self.bytes();
        }
        let old = size_of_val(&*self.left);
        let new = (old as f64 * f64::from(rate) / f64::from(self.rate)) as usize;
        old + new + if self.right.is_some() { old.max(new) } else { 0 }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.left) * (1 + usize::from(self.right.is_some()))
    }
}

/// A sample, and how it becomes a note.
#[derive(Clone, Serialize, Deserialize)]
pub struct Zone {
    /// It is not serialised with the zone, since many notes share it.
    #[serde(skip)]
    pub sample: Arc<Sample>,
    /// The note at which it plays unchanged.
    pub root: f64,
    /// Semitones added to every note.
    pub tuning: f64,
    pub gain: f32,
    /// Frames that repeat for as long as it sounds, unless the event sets `loop`.
    pub sustain_loop: Option<Range<usize>>,
    /// The envelope of an event that sets none.
    pub envelope: Option<Adsr>,
    /// Whether it lasts as long as its event, like a note, instead of playing to its end, like a drum.
    pub held: bool,
    /// Whether it is retuned by straight lines between its frames, as in Strudel, instead of by a sinc. The grit that
    /// this adds is part of how a sped-up sample sounds there.
    pub linear: bool,
    /// Whether its tone changes with `velocity`, and a little from note to note.
    pub follows_touch: bool,
    /// Whether `pan` places it as one point. Its width is then given up, since two like sides would add up to 6 dB more.
    pub is_mono_when_panned: bool,
}

impl Zone {
    /// A sample that plays to its end, at its own pitch and level.
    pub fn plain(sample: impl Into<Arc<Sample>>) -> Self {
        let sample = sample.into();
        Self {
            sample,
            root: PLAIN_ROOT,
            tuning: 0.0,
            gain: 1.0,
            sustain_loop: None,
            envelope: None,
            held: false,
            linear: false,
            follows_touch: false,
            is_mono_when_panned: false,
        }
    }
}
