//! Caps one voice before it reaches its orbit.
//!
//! The limiter turns the whole mix down. Without a cap, one hit at `gain 80` would bury every other track for as long
//! as it and its echoes lasted.

use strd_controls::{Control, Values};

use super::block::Block;

/// The most that one voice may send anywhere: 12 dB above full scale.
const LOUDEST: f64 = 4.0;

const SENDS: [Control; 3] = [Control::DRY, Control::DELAY, Control::ROOM];

pub struct Guard {
    /// The largest sample that the sends keep within the cap.
    most: f32,
    /// It only ever falls, so the voice keeps its shape once its peak has passed.
    gain: f32,
}

impl Guard {
    pub fn new(values: &Values) -> Self {
        let written = SENDS.iter().filter_map(|send| values.unclamped(*send));
        let loudest_send = written.map(|level| Control::GAIN.row().limits.clamp(level).abs()).fold(1.0, f64::max);
        let boost = loudest_send * values.number_or_default(Control::POSTGAIN).abs();
        Self { most: (LOUDEST / boost.max(1e-3)) as f32, gain: 1.0 }
    }

    /// Takes the block's peak, and gives it as it is afterwards.
    pub fn apply(&mut self, block: &mut Block, peak: f32) -> f32 {
        if self.gain == 1.0 && peak <= self.most {
            return peak;
        }
        let [left, right] = block.sides_mut();
        for (left, right) in left.iter_mut().zip(right) {
            self.gain = self.gain.min(self.most / left.abs().max(right.abs()));
            (*left, *right) = (*left * self.gain, *right * self.gain);
        }
        block.peak()
    }
}
