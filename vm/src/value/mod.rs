//! The values that programs compute with and that events carry.
//!
//! A value is three words, and cloning one never allocates: whatever is larger is shared.

mod controls;
mod key;
mod moving;
mod word;

use std::fmt;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};
use strd_controls::patch::Patch;

pub use controls::{Controls, Setting};
pub use key::Key;
pub use moving::{Moment, Moving};
pub use strd_controls::Pitch;
pub use word::Word;

use crate::{Fault, Function, Holds, Kind, Limit, Operand, Pattern, Problem, Ratio, Result, Wave};

#[derive(Debug)]
pub enum Value {
    Exact(Ratio),
    /// Always finite.
    Float(f64),
    Bool(bool),
    Word(Word),
    /// `a:b:c`
    Parts(Arc<[Value]>),
    Controls(Controls),
    Function(Function),
    Pattern(Pattern),
    List(List),
    /// Its keys and values take turns in one list.
    Record(List),
    /// A number that changes while its event sounds. Wherever one number is needed, it is the first.
    Moving(Moving),
    Wave(Wave),
    /// A wave that has been compiled, on its way to the sound.
    Patch(Arc<Patch>),
}

/// By hand, so that the values that events carry most are cloned in line.
impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Controls(controls) => Self::Controls(controls.clone()),
            Self::Exact(exact) => Self::Exact(exact.clone()),
            Self::Float(float) => Self::Float(*float),
            Self::Bool(truth) => Self::Bool(*truth),
            Self::Word(word) => Self::Word(word.clone()),
            Self::Parts(parts) => Self::Parts(parts.clone()),
            Self::Function(function) => Self::Function(function.clone()),
            Self::Pattern(pattern) => Self::Pattern(pattern.clone()),
            Self::List(items) => Self::List(items.clone()),
            Self::Record(pairs) => Self::Record(pairs.clone()),
            Self::Moving(moving) => Self::Moving(moving.clone()),
            Self::Wave(wave) => Self::Wave(wave.clone()),
            Self::Patch(patch) => Self::Patch(patch.clone()),
        }
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::Bool(false)
    }
}

impl Value {
    /// The number that a decimal such as `0.25` or `1e3` writes. It is exact, unless it has more decimal places than a
    /// time can have: then it is a float, so that 0.333333333 of a cycle is a third.
    pub fn number(text: &str) -> Result<Self> {
        let not_a_number = || Fault::wrong_kind(Kind::Number, &Self::word(text));
        let exact = Ratio::parse_decimal(text).ok_or_else(not_a_number)??;
        match exact.denominator() > Ratio::whole(Ratio::FINEST_DENOMINATOR) {
            true => Self::float(exact.to_f64()),
            false => Ok(Self::Exact(exact)),
        }
    }

    #[inline]
    pub fn float(float: f64) -> Result<Self> {
        if float.is_finite() { Ok(Self::Float(float)) } else { Err(Problem::NoSuchNumber.into()) }
    }

    pub fn word(text: &str) -> Self {
        Self::Word(Word::new(text))
    }

    /// `self:last`
    pub fn with_part(&self, last: &Self) -> Result<Self> {
        if let Some(other) = [self, last].into_iter().find(|value| !value.is_plain()) {
            return Err(Fault::wrong_kind(Kind::Value, other));
        }
        if self.count_parts() + last.count_parts() > Limit::Parts.most() {
            return Err(Limit::Parts.into());
        }
        Ok(Self::Parts(self.parts().iter().chain([last]).cloned().collect()))
    }

    fn count_parts(&self) -> usize {
        let count = |part: &Self| if matches!(part, Self::Parts(_)) { part.innermost_parts().count() } else { 1 };
        self.parts().iter().map(count).sum()
    }

    /// The `a`, `b` and `c` of `a:(b:c)`.
    fn innermost_parts(&self) -> impl Iterator<Item = &Self> {
        self.with_all_parts().filter(|part| !matches!(part, Self::Parts(_)))
    }

    /// Itself, then each part with the parts of that. They may nest a thousand deep, which is too much to recurse over.
    fn with_all_parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting: SmallVec<[&Self; 8]> = smallvec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            if let Self::Parts(parts) = next {
                waiting.extend(parts.iter().rev());
            }
            Some(next)
        })
    }

    #[inline(never)]
    fn has_same_parts(&self, other: &Self) -> bool {
        self.with_all_parts().zip(other.with_all_parts()).all(|pair| match pair {
            (Self::Parts(a), Self::Parts(b)) => a.len() == b.len(),
            (a, b) => a.equals(b),
        })
    }

    /// The parts of `a:b:c`. Any other value is its own only part.
    pub fn parts(&self) -> &[Value] {
        match self {
            Self::Parts(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether it is a number, a word, true or false, or `a:b` of those.
    #[inline]
    pub fn is_plain(&self) -> bool {
        matches!(
            self,
            Self::Exact(_) | Self::Float(_) | Self::Bool(_) | Self::Word(_) | Self::Parts(_) | Self::Moving(_)
        )
    }

    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(self, Self::Exact(_) | Self::Float(_) | Self::Moving(_))
    }

    /// What it holds, or would hold as a pattern.
    pub fn holds(&self) -> Holds {
        match self {
            Self::Pattern(pattern) => pattern.holds(),
            Self::Controls(_) => Holds::Controls,
            Self::Function(_) => Holds::Functions,
            _ => Holds::Plain,
        }
    }

    /// Its worth as a float. A pitch is worth its MIDI number, and true is 1.
    #[inline]
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Self::Float(float) => Some(*float),
            Self::Exact(exact) => Some(exact.to_f64()),
            Self::Moving(moving) => Some(moving.onset()),
            _ => self.as_exact().map(|exact| exact.to_f64()),
        }
    }

    /// Its worth as a number, if that is known exactly.
    #[inline]
    pub fn as_exact(&self) -> Option<Ratio> {
        match self {
            Self::Exact(exact) => Some(exact.clone()),
            Self::Bool(truth) => Some(Ratio::whole((*truth).into())),
            Self::Word(word) => word.number(),
            _ => None,
        }
    }

    #[inline]
    pub fn to_f64(&self) -> Result<f64> {
        self.as_f64().ok_or_else(|| Fault::wrong_kind(Kind::Number, self))
    }

    /// Its worth as a time or count.
    #[inline]
    pub fn to_ratio(&self) -> Result<Ratio> {
        let ratio = match self {
            Self::Float(float) => Ratio::from_f64(*float),
            Self::Moving(moving) => Ratio::from_f64(moving.onset()),
            _ => self.as_exact(),
        };
        ratio.ok_or_else(|| Fault::wrong_kind(Kind::Number, self))
    }

    /// Its worth as a condition: everything is true but false, 0, and the words `f` and `false`.
    #[inline]
    pub fn is_true(&self) -> bool {
        match self {
            Self::Bool(truth) => *truth,
            Self::Exact(exact) => !exact.is_zero(),
            Self::Float(float) => *float != 0.0,
            Self::Moving(moving) => moving.onset() != 0.0,
            Self::Word(word) => !matches!(word.as_str(), "f" | "false" | ""),
            _ => true,
        }
    }

    /// Whether the two mean the same, however a number or a pitch is spelt.
    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Word(a), Self::Word(b)) if a == b => true,
            (Self::Parts(_), Self::Parts(_)) => self.has_same_parts(other),
            (Self::Controls(a), Self::Controls(b)) => {
                a.len() == b.len()
                    && a.iter().all(|each| b.get(&each.key).is_some_and(|other| each.value.equals(other)))
            }
            (Self::Patch(a), Self::Patch(b)) => a == b,
            (Self::Function(a), Self::Function(b)) => a.address() == b.address(),
            (Self::Moving(a), b) | (b, Self::Moving(a)) => b.as_f64() == Some(a.onset()),
            (Self::Float(a), b) | (b, Self::Float(a)) => b.as_f64() == Some(*a),
            _ => self.as_exact().is_some_and(|exact| Some(exact) == other.as_exact()),
        }
    }
}

impl From<Ratio> for Value {
    fn from(exact: Ratio) -> Self {
        Self::Exact(exact)
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Exact(number.into())
    }
}

impl From<usize> for Value {
    fn from(number: usize) -> Self {
        Self::Exact(number.into())
    }
}

impl From<Pattern> for Value {
    fn from(pattern: Pattern) -> Self {
        Self::Pattern(pattern)
    }
}

/// Prints what an event can carry much as a user would write it, and anything else by its kind.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(exact) if exact.is_whole() || !(exact * Ratio::whole(10_000)).is_whole() => exact.fmt(f),
            Self::Exact(exact) => exact.to_f64().fmt(f),
            Self::Float(float) => float.fmt(f),
            Self::Moving(moving) => moving.onset().fmt(f),
            Self::Bool(truth) => truth.fmt(f),
            Self::Word(word) => word.fmt(f),
            Self::Parts(_) => f.pad(&self.innermost_parts().map(Self::to_string).collect::<Vec<_>>().join(":")),
            Self::Controls(controls) => {
                let settings: Vec<_> = controls.iter().map(|each| format!("{} {}", each.key, each.value)).collect();
                f.pad(&settings.join(" # "))
            }
            Self::Function(_) => f.pad("a function"),
            Self::Pattern(_) => f.pad("a pattern"),
            Self::List(_) => f.pad("a list"),
            Self::Record(_) => f.pad("a record"),
            Self::Wave(_) | Self::Patch(_) => f.pad("a wave"),
        }
    }
}

/// The items of a list, each with its place in the program.
#[derive(Clone)]
pub struct List(Arc<Items>);

struct Items(Vec<Operand>);

impl List {
    pub fn new(items: Vec<Operand>) -> Result<Self> {
        if items.len() > Limit::Count.most() {
            return Err(Limit::Count.into());
        }
        Ok(Self(Arc::new(Items(items))))
    }

    /// The keys and values of a record.
    pub fn pairs(&self) -> impl Iterator<Item = (&Operand, &Operand)> {
        self.chunks_exact(2).map(|pair| (&pair[0], &pair[1]))
    }

    /// The list of a record's keys and values, which may be twice as long as any other.
    pub(crate) fn of_pairs(items: Vec<Operand>) -> Result<Self> {
        if items.len() > 2 * Limit::Count.most() {
            return Err(Limit::Count.into());
        }
        Ok(Self(Arc::new(Items(items))))
    }
}

impl std::ops::Deref for List {
    type Target = [Operand];

    fn deref(&self) -> &[Operand] {
        &self.0.0
    }
}

impl fmt::Debug for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "List({} items)", self.len())
    }
}

impl Drop for Items {
    fn drop(&mut self) {
        crate::depth::drop_flat(std::mem::take(&mut self.0));
    }
}
