//! Plays a recording, or a drum that was synthesised into one, at any speed and in either direction.

use std::sync::Arc;

use fundsp::math::spline;

use crate::engine::block::Block;
use crate::sound::{Control, Params, Setup, controls, pitch};

static SPEED: Control = Control::new("speed");
static UNIT: Control = Control::new("unit");
static BEGIN: Control = Control::new("begin");
static END: Control = Control::new("end");

/// The fastest that a sample plays, as a multiple of its own speed.
const FASTEST: f64 = 1024.0;

/// Mono or stereo sound, at its own rate.
pub struct Sample {
    pub left: Box<[f32]>,
    /// As long as `left`.
    pub right: Option<Box<[f32]>>,
    pub rate: u32,
}

pub struct Sampler {
    sample: Arc<Sample>,
    /// In the sample's frames.
    position: f64,
    /// Negative when playing backwards.
    step: f64,
    own_hold: Option<f64>,
}

impl Sampler {
    /// Gives none when there is nothing to hear: no speed, or no room between `begin` and `end`.
    pub fn new(sample: Arc<Sample>, setup: &Setup) -> Option<Self> {
        let params = setup.params;
        let frames = sample.left.len() as f64;
        let seconds = frames / f64::from(sample.rate);
        let speed = params.number(&SPEED).unwrap_or(1.0);
        let unit = if params.word(&UNIT) == Some("c") { seconds } else { 1.0 };
        let pace = (speed.abs() * unit * pitch::hz(params) / pitch::default_hz()).min(FASTEST);
        let begin = params.within(&BEGIN, 0.0, 1.0).unwrap_or(0.0);
        let end = params.within(&END, 0.0, 1.0).unwrap_or(1.0);
        let own_hold = (!is_held_like_a_note(params)).then(|| (end - begin) * seconds / pace);
        if pace <= 0.0 || own_hold.is_some_and(|hold| hold <= 0.0) {
            return None;
        }
        let step = pace * f64::from(sample.rate) / f64::from(setup.rate);
        let (position, step) =
            if speed < 0.0 { (frames - 1.0 - begin * frames, -step) } else { (begin * frames, step) };
        Some(Self { sample, position, step, own_hold })
    }

    pub fn own_hold(&self) -> Option<f64> {
        self.own_hold
    }

    pub fn render(&mut self, block: &mut Block, len: usize) {
        if let Some(right) = &self.sample.right {
            block.begin_stereo(len);
            let [left_out, right_out] = block.sides_mut();
            self.read(&self.sample.left, left_out);
            self.read(right, right_out);
        } else {
            self.read(&self.sample.left, block.begin_mono(len));
        }
        self.position += self.step * len as f64;
    }

    fn read(&self, data: &[f32], out: &mut [f32]) {
        if self.step == 1.0 && self.position.fract() == 0.0 {
            let rest = data.get(self.position as usize..).unwrap_or_default();
            let (heard, silent) = out.split_at_mut(rest.len().min(out.len()));
            heard.copy_from_slice(&rest[..heard.len()]);
            silent.fill(0.0);
            return;
        }
        let at = |index: i64| usize::try_from(index).ok().and_then(|index| data.get(index)).copied().unwrap_or(0.0);
        for (frame, sample) in (0_i32..).zip(out) {
            let position = self.position + self.step * f64::from(frame);
            // Rounds down without `floor`, which is a library call on baseline x86-64.
            let index = position as i64 - i64::from(position < 0.0);
            *sample = spline(at(index - 1), at(index), at(index + 1), at(index + 2), (position - index as f64) as f32);
        }
    }
}

fn is_held_like_a_note(params: &Params) -> bool {
    let [.., release] = &controls::ENVELOPE;
    params.number(&controls::CLIP).is_some() || params.number(release).is_some()
}
