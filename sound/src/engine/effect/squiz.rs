//! `squiz`: plays each wave of a sound faster, and leaves silence for the rest of its time.

use strd_controls::Control;

use super::parts::{Crossing, per_frame, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const LONGEST_WAVE_SECONDS: f64 = 0.1;

#[derive(Clone)]
struct Channel {
    /// The last wave is read from here, ahead of where the present one is written over it.
    wave: Box<[f32]>,
    last_len: usize,
    written: usize,
    read: f32,
    crossing: Crossing,
}

struct Squiz {
    ratio: Parameter,
    channels: [Channel; 2],
}

pub fn new(setup: &Setup) -> Option<Effect> {
    let ratio = unless_idle(setup.parameter(Control::SQUIZ), 1.0)?;
    let wave = vec![0.0; (LONGEST_WAVE_SECONDS * f64::from(setup.rate)) as usize + 1].into();
    let channel = Channel { wave, last_len: 0, written: 0, read: 0.0, crossing: Crossing::default() };
    Effect::boxed(Squiz { ratio, channels: [channel.clone(), channel] })
}

impl Process for Squiz {
    fn process(&mut self, block: &mut Block, age: u64) {
        let ratios = per_frame(&self.ratio, block, age);
        for (samples, channel) in block.channels_mut().zip(&mut self.channels) {
            for (sample, ratio) in samples.iter_mut().zip(ratios) {
                if channel.crossing.rises(*sample) || channel.written == channel.wave.len() {
                    channel.last_len = std::mem::take(&mut channel.written);
                    channel.read = 0.0;
                }
                let squeezed = channel.wave[..channel.last_len].get(channel.read as usize).copied();
                channel.wave[channel.written] = *sample;
                channel.written += 1;
                channel.read += ratio;
                *sample = squeezed.unwrap_or(0.0);
            }
        }
        block.add_noise_floor();
    }

    /// The last wave ends when the memory is full, and is then played.
    fn tail(&self) -> u64 {
        2 * self.channels[0].wave.len() as u64
    }
}
