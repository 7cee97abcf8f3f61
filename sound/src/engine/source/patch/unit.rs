//! What one step of a patch is once it has been built, and its arithmetic.

use std::cell::Cell;

use multiversion::multiversion;
use strd_controls::patch::Calculation;

use super::slow::Slow;

/// The most inputs that a part has.
pub const MOST_INPUTS: usize = 4;

/// Fills some frames. It must not allocate.
pub type Unit = Box<dyn FnMut(&mut [f32], &Reading) + Send>;

pub fn unit(fill: impl FnMut(&mut [f32], &Reading) + Send + 'static) -> Unit {
    Box::new(fill)
}

/// All that a unit can read, for the frames that it is filling.
pub struct Reading<'a> {
    pub inputs: [Input<'a>; MOST_INPUTS],
    /// That of the first frame.
    pub age: u64,
    /// The seconds after which the note is released.
    pub hold: f64,
    /// A synth's pitch in turns a frame, or each side of an effect's input.
    pub given: [&'a [f32]; 2],
    pub slow: &'a Slow,
    /// The last frame of each loop.
    pub fed_back: &'a [Cell<f32>],
}

#[derive(Clone, Copy)]
pub enum Input<'a> {
    Fixed(f32),
    Moving(&'a [f32]),
}

impl Input<'_> {
    #[inline(always)]
    pub fn at(self, frame: usize) -> f32 {
        match self {
            Self::Fixed(value) => value,
            Self::Moving(values) => values[frame],
        }
    }

    /// Copies it, times `gain`.
    #[inline]
    pub fn copy_to(self, out: &mut [f32], gain: f32) {
        calculate(Calculation::Mul, out, self, Self::Fixed(gain));
    }
}

/// The calculation is chosen outside the loop, so that the loop can be vectorised.
#[multiversion(targets("x86_64+avx2"))]
pub fn calculate(calculation: Calculation, out: &mut [f32], a: Input, b: Input) {
    use Calculation::*;
    match calculation {
        Add => combine(out, a, b, |a, b| Add.apply(a, b)),
        Sub => combine(out, a, b, |a, b| Sub.apply(a, b)),
        Mul => combine(out, a, b, |a, b| Mul.apply(a, b)),
        Div => combine(out, a, b, |a, b| Div.apply(a, b)),
        Tanh => combine(out, a, b, |a, b| Tanh.apply(a, b)),
        rarer => combine(out, a, b, |a, b| rarer.apply(a, b)),
    }
}

#[inline(always)]
fn combine(out: &mut [f32], a: Input, b: Input, apply: impl Fn(f32, f32) -> f32) {
    match (a, b) {
        (Input::Fixed(a), Input::Fixed(b)) => out.fill(apply(a, b)),
        (Input::Fixed(a), Input::Moving(b)) => out.iter_mut().zip(b).for_each(|(out, b)| *out = apply(a, *b)),
        (Input::Moving(a), Input::Fixed(b)) => out.iter_mut().zip(a).for_each(|(out, a)| *out = apply(*a, b)),
        (Input::Moving(a), Input::Moving(b)) => {
            out.iter_mut().zip(a.iter().zip(b)).for_each(|(out, (a, b))| *out = apply(*a, *b));
        }
    }
}
