//! `pan`: places a voice between the speakers at constant power.

use std::f32::consts::{FRAC_PI_2, PI};

use crate::engine::block::Block;
use crate::sound::{Control, Setup};

static PAN: Control = Control::new("pan");

/// For each side, how much it takes of the left and of the right.
type Mix = [[f32; 2]; 2];

pub struct Pan {
    mono: Mix,
    stereo: Mix,
}

impl Pan {
    pub fn new(setup: &Setup) -> Option<Self> {
        let place = setup.params.within(&PAN, 0.0, 1.0)? as f32;
        let (right, left) = (place * FRAC_PI_2).sin_cos();
        // A stereo voice keeps its near channel and shares out the far one.
        let (kept, moved) = (place.min(1.0 - place) * PI).sin_cos();
        let stereo = if place <= 0.5 { [[1.0, moved], [0.0, kept]] } else { [[kept, 0.0], [moved, 1.0]] };
        Some(Self { mono: [[left, 0.0], [right, 0.0]], stereo })
    }

    pub fn process(&self, block: &mut Block) {
        let [to_left, to_right] = if block.is_stereo() { self.stereo } else { self.mono };
        let [left, right] = block.sides_mut();
        for (left, right) in left.iter_mut().zip(right) {
            (*left, *right) = (*left * to_left[0] + *right * to_left[1], *left * to_right[0] + *right * to_right[1]);
        }
    }
}
