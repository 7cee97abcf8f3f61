//! Waves: sound, sample by sample, as a graph of parts. A wave is only a description. The engine runs its compiled form.

mod analysis;
mod compile;
mod layout;

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;
use strd_controls::patch::{Calculation, Part};

pub use compile::Purpose;

use crate::{Context, Fault, Key, Kind, Operand, Operation, Problem, Result, Value, Word, cost};

/// One side, or the left and the right.
#[derive(Clone)]
pub struct Wave(Arc<[Node]>);

#[derive(Clone)]
struct Node(Arc<Joint>);

struct Joint {
    label: Label,
    inputs: SmallVec<[Node; 4]>,
}

/// Compiling gives settings and recordings their places, and random parts their numbers.
#[derive(Clone)]
enum Label {
    Part(Part),
    Setting(Key),
    Recording(Word, u32),
}

/// A wave where a pattern belongs, or the reverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Confusion {
    /// `synth a = sine`
    PatternForWave,
    /// `lpf (wave sine 2)`
    WaveForPattern,
    /// `s bd # lowpass 800 1`. The place is the change.
    PartOnPattern,
    /// `wave saw hz # lpf 800`. The place is the change.
    ControlOnWave,
}

impl Wave {
    /// The wave that an argument is. A number is a wave that never changes.
    pub fn of(operand: &Operand) -> Result<Self> {
        match &operand.value {
            Value::Wave(wave) => Ok(wave.clone()),
            Value::Exact(_) | Value::Float(_) | Value::Bool(_) => Ok(Self::number(operand.value.to_f64()? as f32)),
            other => Err(Fault::wrong_kind(Kind::Wave, other).at(operand.origin)),
        }
    }

    pub fn number(number: f32) -> Self {
        Self::labelled(Label::Part(Part::number(number)), &[])
    }

    /// A part with these inputs. If any of them is stereo, each side has its own.
    pub fn part(part: Part, inputs: &[&Self]) -> Self {
        Self::labelled(Label::Part(part), inputs)
    }

    pub fn calculate(&self, calculation: Calculation, other: &Self) -> Self {
        Self::part(Part::Calculate(calculation), &[self, other])
    }

    /// For a calculation that takes one number.
    pub fn through(&self, calculation: Calculation) -> Self {
        self.calculate(calculation, &Self::number(0.0))
    }

    /// The value of a control, or else `default`.
    pub fn setting(key: Key, default: &Self) -> Self {
        Self::labelled(Label::Setting(key), &[default])
    }

    /// The sound that `s` and `n` would name.
    pub fn recording(name: Word, n: u32, speed: &Self) -> Self {
        Self::labelled(Label::Recording(name, n), &[speed])
    }

    /// The left of one and the right of another.
    pub fn stereo(left: &Self, right: &Self) -> Self {
        Self([left.node(0).clone(), right.node(1).clone()].into())
    }

    /// The left for 0, and the right for 1.
    pub fn side(&self, side: usize) -> Self {
        Self([self.node(side).clone()].into())
    }

    pub fn is_stereo(&self) -> bool {
        self.0.len() > 1
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// What `make` gives when it is given its own last frame.
    pub fn feeding_back(mut make: impl FnMut(&Self) -> Result<Self>) -> Result<Self> {
        let previous = || Self::part(Part::Previous(0), &[]);
        let mono = previous();
        let made = make(&mono)?;
        if !made.is_stereo() {
            return Ok(Self::part(Part::Loop, &[&mono, &made]));
        }
        let both = Self::stereo(&previous(), &previous());
        let looped = Self::part(Part::Loop, &[&both, &make(&both)?]);
        // Each side may be fed by the other, so neither can be left out.
        Ok(looped.calculate(Calculation::First, &Self::stereo(&looped.side(1), &looped.side(0))))
    }

    /// Arithmetic in which one side at least is a wave.
    pub(crate) fn operate(cx: &mut Context, operation: Operation, left: &Operand, right: &Operand) -> Result<Value> {
        cx.spend(cost::BUILD)?;
        let (a, b) = (&Self::of(left)?, &Self::of(right)?);
        Ok(Value::Wave(match operation {
            Operation::Add => a + b,
            Operation::Sub => a - b,
            Operation::Mul => a * b,
            Operation::Div => a / b,
            Operation::Mod => a.calculate(Calculation::Mod, b),
            Operation::Pow => a.calculate(Calculation::Pow, b),
            Operation::Less => a.calculate(Calculation::Less, b),
            Operation::Greater => b.calculate(Calculation::Less, a),
            Operation::AtMost => a.calculate(Calculation::AtMost, b),
            Operation::AtLeast => b.calculate(Calculation::AtMost, a),
            _ => return Err(Problem::Confused(Confusion::WaveForPattern).into()),
        }))
    }

    fn labelled(label: Label, inputs: &[&Self]) -> Self {
        let sides = 1 + usize::from(inputs.iter().any(|input| input.is_stereo()));
        let joint =
            |side| Joint { label: label.clone(), inputs: inputs.iter().map(|it| it.node(side).clone()).collect() };
        Self((0..sides).map(|side| Node(Arc::new(joint(side)))).collect())
    }

    fn node(&self, side: usize) -> &Node {
        &self.0[side.min(self.0.len() - 1)]
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl std::ops::$trait for &Wave {
            type Output = Wave;

            fn $method(self, other: Self) -> Wave {
                self.calculate(Calculation::$trait, other)
            }
        }

        impl std::ops::$trait<f32> for &Wave {
            type Output = Wave;

            fn $method(self, number: f32) -> Wave {
                self.calculate(Calculation::$trait, &Wave::number(number))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl From<Wave> for Value {
    fn from(wave: Wave) -> Self {
        Self::Wave(wave)
    }
}

impl Drop for Joint {
    fn drop(&mut self) {
        // A chain of parts may be of any length.
        crate::depth::drop_flat(std::mem::take(&mut self.inputs));
    }
}

impl fmt::Debug for Wave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_stereo() { "Wave(stereo)" } else { "Wave" })
    }
}
