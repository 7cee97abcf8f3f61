//! `shape` and `distort`: bend each sample along a curve. Aliases are part of the sound, so nothing is oversampled.

use std::f32::consts::FRAC_PI_2;

use strd_controls::Control;
use strd_controls::words::Distortion;

use super::biquad::tunings;
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const HIGHEST_HARMONIC: u8 = 61;

/// Bends samples by an amount from 0 up.
type Curve = fn(&mut [f32], f32);

fn curve(distortion: Distortion) -> Curve {
    match distortion {
        Distortion::SCurve => s_curve,
        Distortion::Soft => |samples, amount| bend(samples, |x| soft(x, amount)),
        Distortion::Hard => |samples, amount| bend(samples, |x| (x * (1.0 + amount)).clamp(-1.0, 1.0)),
        Distortion::Cubic => cubic,
        Distortion::Diode => |samples, amount| diodes(samples, amount, 1.0),
        Distortion::Asymmetric => |samples, amount| diodes(samples, amount, 0.0),
        Distortion::Fold => |samples, amount| bend(samples, |x| fold(x, amount)),
        Distortion::SineFold => |samples, amount| bend(samples, |x| (FRAC_PI_2 * fold(x, amount)).sin()),
        Distortion::Chebyshev => chebyshev,
    }
}

pub struct Shaper {
    /// `shape` or `distort`.
    pub control: Control,
    pub setting: Parameter,
    /// The curve's amount for a setting.
    amount: fn(f64) -> f64,
    curve: Curve,
    level: Parameter,
}

impl Shaper {
    pub fn shape(setup: &Setup) -> Option<Self> {
        Some(Self {
            control: Control::SHAPE,
            setting: setup.parameter(Control::SHAPE)?,
            amount: |shape| 2.0 * shape / (1.0 - shape),
            curve: s_curve,
            level: setup.parameter_or_default(Control::SHAPEVOL),
        })
    }

    pub fn distort(setup: &Setup) -> Option<Self> {
        Some(Self {
            control: Control::DISTORT,
            setting: setup.parameter(Control::DISTORT)?,
            amount: f64::exp_m1,
            curve: curve(setup.values.numbered_choice(Control::DISTORTTYPE)?),
            level: setup.parameter_or_default(Control::DISTORTVOL),
        })
    }

    pub fn process(&self, block: &mut Block, age: u64) {
        let amount = |age| (self.amount)(self.setting.at(age)) as f32;
        if self.setting.constant().is_some() {
            let amount = amount(age);
            block.channels_mut().for_each(|samples| (self.curve)(samples, amount));
        } else {
            for (run, age) in tunings(age, block.len()) {
                let amount = amount(age);
                block.channels_mut().for_each(|samples| (self.curve)(&mut samples[run.clone()], amount));
            }
        }
        self.level.scale(block, age);
    }
}

#[inline]
fn bend(samples: &mut [f32], curve: impl Fn(f32) -> f32) {
    samples.iter_mut().for_each(|sample| *sample = curve(*sample));
}

fn s_curve(samples: &mut [f32], amount: f32) {
    bend(samples, |x| x * (1.0 + amount) / (1.0 + amount * x.abs()));
}

fn soft(x: f32, amount: f32) -> f32 {
    (x * (1.0 + amount)).tanh()
}

/// Reflects whatever passes full scale back towards zero.
fn fold(x: f32, amount: f32) -> f32 {
    1.0 - ((x * (1.0 + amount / 2.0) + 1.0).rem_euclid(4.0) - 2.0).abs()
}

/// An amount on a scale from 0 to 1.
fn strength(amount: f32) -> f32 {
    1.0 - 1.0 / (1.0 + amount.ln_1p())
}

fn cubic(samples: &mut [f32], amount: f32) {
    let third = strength(amount) / 3.0;
    bend(samples, |x| soft(x * (1.0 - third * x * x) / (1.0 - third), amount));
}

/// A biased diode, and `opposed` (0 or 1) more of them facing the other way.
fn diodes(samples: &mut [f32], amount: f32, opposed: f32) {
    let (drive, bias) = (1.0 + 2.0 * amount, 0.07 * strength(amount));
    let diode = |x: f32| (drive * (bias + x)).tanh();
    let slope_at_rest = ((1.0 + opposed) * drive / (drive * bias).cosh().powi(2)).max(1e-8);
    bend(samples, |x| soft((diode(x) - diode(-opposed * x)) / slope_at_rest, amount));
}

/// Adds odd Chebyshev polynomials, each of which turns a full-scale sine into one of its harmonics.
fn chebyshev(samples: &mut [f32], amount: f32) {
    let depth = amount.ln_1p();
    bend(samples, |x| {
        // Beyond full scale the polynomials overflow.
        let x = x.clamp(-1.0, 1.0);
        let (step, mut lower, mut term, mut sum) = (4.0 * x * x - 2.0, x, x, x);
        for harmonic in (1..=HIGHEST_HARMONIC).step_by(2) {
            sum += term * (13.0 * depth / f32::from(harmonic + 1)).min(2.0);
            (lower, term) = (term, step * term - lower);
        }
        soft(sum, depth / 2.0)
    });
}
