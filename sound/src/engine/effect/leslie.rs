//! `leslie`: a spinning speaker. The treble's horn swings in pitch, level and place, and the bass's slower drum in level
//! and place.

use std::f64::consts::FRAC_1_SQRT_2;

use fundsp::biquad::{Biquad, BiquadCoefs};
use strd_controls::Control;

use super::biquad::tick;
use super::parts::{Line, cosine, per_frame, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::math::{phase_of, sine};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const CROSSOVER_HZ: f64 = 800.0;
const METRES_A_SECOND: f64 = 343.0;

/// A part that spins.
struct Rotor {
    /// As multiples of `lrate` and `lsize`.
    speed: f64,
    size: f32,
    /// The share by which each side rises and falls as it passes.
    sway: f32,
    phase: u32,
}

impl Rotor {
    /// Turns it on by a frame. It gives how far it has turned away in metres, and its gain on each side.
    #[inline]
    fn advance(&mut self, turns: f64, size: f32) -> (f32, [f32; 2]) {
        self.phase = self.phase.wrapping_add(phase_of(turns * self.speed));
        let away = 0.5 + 0.5 * sine(self.phase);
        let size = size * self.size;
        let level = 1.0 - away * size.min(1.0);
        let sway = self.sway * cosine(self.phase);
        (away * size, [level * (1.0 - sway), level * (1.0 + sway)])
    }
}

struct Leslie {
    mix: Parameter,
    hz: Parameter,
    size: Parameter,
    horn: Rotor,
    drum: Rotor,
    channels: [(Biquad<f64>, Line); 2],
    longest: usize,
    rate: f64,
}

pub fn new(setup: &Setup) -> Option<Effect> {
    let mix = unless_idle(setup.parameter(Control::LESLIE), 0.0)?;
    let rate = f64::from(setup.rate);
    let hz = setup.parameter_or_default(Control::LRATE);
    // It has been spinning since the clock started, so that all the notes of a track come out of one speaker.
    let turns = setup.seconds * hz.at(0);
    let rotor = |speed: f64, size, sway| Rotor { speed, size, sway, phase: phase_of((turns * speed).fract()) };
    let longest = (Control::LSIZE.row().limits.most / METRES_A_SECOND * rate) as usize + 2;
    let channel = (Biquad::with_coefs(BiquadCoefs::highpass(rate, CROSSOVER_HZ, FRAC_1_SQRT_2)), Line::new(longest));
    Effect::boxed(Leslie {
        mix,
        hz,
        size: setup.parameter_or_default(Control::LSIZE),
        horn: rotor(1.0, 1.0, 0.3),
        drum: rotor(0.8, 1.3, 0.15),
        channels: [channel.clone(), channel],
        longest,
        rate,
    })
}

impl Process for Leslie {
    fn process(&mut self, block: &mut Block, age: u64) {
        let [mixes, speeds, sizes] = [&self.mix, &self.hz, &self.size].map(|each| per_frame(each, block, age));
        let frames_a_metre = (self.rate / METRES_A_SECOND) as f32;
        let [left, right] = block.sides_mut();
        for (frame, (left, right)) in left.iter_mut().zip(right).enumerate() {
            let turns = f64::from(speeds[frame]) / self.rate;
            let (metres, horn) = self.horn.advance(turns, sizes[frame]);
            let (_, drum) = self.drum.advance(turns, sizes[frame]);
            for (side, (sample, (high_pass, line))) in [left, right].into_iter().zip(&mut self.channels).enumerate() {
                let treble = tick(high_pass, *sample);
                let spun = line.tick(treble, metres * frames_a_metre) * horn[side] + (*sample - treble) * drum[side];
                *sample += (spun - *sample) * mixes[frame];
            }
        }
    }

    fn tail(&self) -> u64 {
        self.longest as u64
    }

    fn rings(&self) -> bool {
        true
    }
}
