//! `pan`: places a voice between the speakers at constant power.

use std::f32::consts::{FRAC_PI_2, PI};

use strd_controls::Control;

use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

/// For each side, how much it takes of the left and of the right.
type Mix = [[f32; 2]; 2];

pub struct Pan {
    pub place: Parameter,
    /// For as long as the place is constant.
    mono: Mix,
    stereo: Mix,
}

impl Pan {
    pub fn new(setup: &Setup) -> Option<Self> {
        let place = setup.values.number(Control::PAN)?;
        Some(Self { place: setup.parameter(Control::PAN)?, mono: mono_mix(place), stereo: stereo_mix(place) })
    }

    pub fn process(&self, block: &mut Block, age: u64) {
        let is_stereo = block.is_stereo();
        if self.place.constant().is_some() {
            let mix = if is_stereo { self.stereo } else { self.mono };
            apply(block, |_| mix);
        } else {
            let mix = if is_stereo { stereo_mix } else { mono_mix };
            apply(block, |frame| mix(self.place.at(age + frame as u64)));
        }
    }
}

fn mono_mix(place: f64) -> Mix {
    let (right, left) = (place as f32 * FRAC_PI_2).sin_cos();
    [[left, 0.0], [right, 0.0]]
}

/// A stereo voice keeps its near channel and shares out the far one.
fn stereo_mix(place: f64) -> Mix {
    let place = place as f32;
    let (kept, moved) = (place.min(1.0 - place) * PI).sin_cos();
    if place <= 0.5 { [[1.0, moved], [0.0, kept]] } else { [[kept, 0.0], [moved, 1.0]] }
}

#[inline]
fn apply(block: &mut Block, mix_at: impl Fn(usize) -> Mix) {
    let [left, right] = block.sides_mut();
    for (frame, (left, right)) in left.iter_mut().zip(right).enumerate() {
        [*left, *right] = mix_at(frame).map(|[of_left, of_right]| *left * of_left + *right * of_right);
    }
}
