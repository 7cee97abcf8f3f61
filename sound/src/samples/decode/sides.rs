//! Gathers a file's frames into one or two channels, and claims their memory before it takes it.

use std::ops::RangeInclusive;

use super::{Claim, Failure};
use crate::engine::source::Sample;

const RATES: RangeInclusive<u32> = 1_000..=768_000;
/// 23 minutes at 48 kHz, which in stereo takes 512 MiB.
pub const MOST_FRAMES: usize = 1 << 26;
/// Floating-point files may pass full scale, but what lies beyond +24 dB is damage.
const LOUDEST: f32 = 16.0;

pub struct Sides {
    left: Vec<f32>,
    right: Option<Vec<f32>>,
    rate: u32,
}

impl Sides {
    pub fn new(rate: u32, channels: usize) -> Result<Self, Failure> {
        if !RATES.contains(&rate) {
            let (least, most) = RATES.into_inner();
            return Err(Failure::Broken(format!("its rate of {rate} Hz is not from {least} to {most}")));
        }
        Ok(Self { left: Vec::new(), right: (channels > 1).then(Vec::new), rate })
    }

    pub fn finish(self, claim: Claim) -> Result<Sample, Failure> {
        if self.left.len() < self.left.capacity() {
            self.claim_for_moving(self.left.capacity(), claim)?;
        }
        Ok(Sample { left: self.left.into(), right: self.right.map(Into::into), rate: self.rate })
    }

    /// Makes room for `more` frames, and for as many as the header promised.
    pub fn make_room(&mut self, more: usize, promised: usize, claim: Claim) -> Result<(), Failure> {
        let frames = self.left.len();
        if frames + more > MOST_FRAMES {
            let minutes = MOST_FRAMES / self.rate as usize / 60;
            return Err(Failure::Broken(format!("it is longer than {minutes} minutes")));
        }
        if frames + more > self.left.capacity() {
            let capacity = (frames + frames / 2 + more).max(promised).min(MOST_FRAMES);
            self.claim_for_moving(capacity, claim)?;
            for side in [&mut self.left].into_iter().chain(&mut self.right) {
                side.reserve_exact(capacity - frames);
            }
        }
        Ok(())
    }

    /// A side that changes its size is in memory twice for a moment.
    fn claim_for_moving(&self, capacity: usize, claim: Claim) -> Result<(), Failure> {
        let sides = 1 + usize::from(self.right.is_some());
        if claim(size_of::<f32>() * (sides * capacity + self.left.len())) { Ok(()) } else { Err(Failure::NoRoom) }
    }

    pub fn extend(&mut self, interleaved: &[f32], channels: usize) {
        let tamed = |value: f32| if value.is_finite() { value.clamp(-LOUDEST, LOUDEST) } else { 0.0 };
        for frame in interleaved.chunks_exact(channels) {
            let [left, right] = mixed_down(frame);
            self.left.push(tamed(left));
            if let Some(side) = &mut self.right {
                side.push(tamed(right));
            }
        }
    }
}

/// Quad and 5.1 are mixed as Web Audio does. Other layouts alternate between left and right.
fn mixed_down(frame: &[f32]) -> [f32; 2] {
    match *frame {
        [only] => [only; 2],
        [left, right] => [left, right],
        [left, right, centre, _, back_left, back_right] => {
            let share = std::f32::consts::FRAC_1_SQRT_2;
            [left + share * (centre + back_left), right + share * (centre + back_right)]
        }
        _ => [0, 1].map(|side| {
            let channels = frame.iter().skip(side).step_by(2);
            channels.clone().sum::<f32>() / channels.len() as f32
        }),
    }
}
