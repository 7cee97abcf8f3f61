//! `fshift`: moves every frequency by the same number of Hz.
//!
//! Two rows of all-passes give copies of the sound that are a quarter turn apart at every frequency. Taken as one
//! complex signal, those are then turned steadily.

use std::f32::consts::TAU;

use strd_controls::Control;

use super::parts::{cosine, per_frame};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::math::{phase_of, sine};
use crate::engine::parameter::Parameter;
use crate::pitch;
use crate::setup::Setup;

/// The poles of Olli Niemitalo's pair of filters. The second row is also delayed by a frame.
const POLES: [[f32; 4]; 2] =
    [[0.402_192_1, 0.856_171_1, 0.972_290_93, 0.995_288_5], [0.692_387_8, 0.936_065_44, 0.988_229_5, 0.998_748_84]];

/// The last two values at the input of each all-pass, and at the output of the last.
#[derive(Clone, Copy, Default)]
struct Row([[f32; 2]; 5]);

impl Row {
    #[inline]
    fn tick(&mut self, mut sample: f32, poles: &[f32; 4]) {
        for (index, pole) in poles.iter().enumerate() {
            let [last, before_last] = self.0[index];
            self.0[index] = [sample, last];
            sample = pole * pole * (sample + self.0[index + 1][1]) - before_last;
        }
        self.0[4] = [sample, self.0[4][0]];
    }
}

struct FrequencyShift {
    hz: Parameter,
    /// How many times the note's frequency is added.
    of_note: Parameter,
    radians: Parameter,
    note_hz: f32,
    phase: u32,
    channels: [[Row; 2]; 2],
    rate: f64,
}

pub fn new(setup: &Setup) -> Option<Effect> {
    Effect::boxed(FrequencyShift {
        hz: setup.parameter(Control::FSHIFT)?,
        of_note: setup.parameter_or_default(Control::FSHIFTNOTE),
        radians: setup.parameter_or_default(Control::FSHIFTPHASE),
        note_hz: pitch::synth_hz(setup.values) as f32,
        phase: 0,
        channels: Default::default(),
        rate: f64::from(setup.rate),
    })
}

impl Process for FrequencyShift {
    fn process(&mut self, block: &mut Block, age: u64) {
        let [hz, of_note, radians] = [&self.hz, &self.of_note, &self.radians].map(|each| per_frame(each, block, age));
        let start = self.phase;
        for (samples, [ahead, behind]) in block.channels_mut().zip(&mut self.channels) {
            self.phase = start;
            for (frame, sample) in samples.iter_mut().enumerate() {
                ahead.tick(*sample, &POLES[0]);
                behind.tick(*sample, &POLES[1]);
                let phase = self.phase.wrapping_add(phase_of((radians[frame] / TAU).into()));
                *sample = ahead.0[4][0] * cosine(phase) - behind.0[4][1] * sine(phase);
                let shift = hz[frame] + of_note[frame] * self.note_hz;
                self.phase = self.phase.wrapping_add(phase_of(f64::from(shift) / self.rate));
            }
        }
    }

    fn rings(&self) -> bool {
        true
    }
}
