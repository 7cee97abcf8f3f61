//! The controls of one event, as plain data that is read as the table says.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::patch::Patch;
use crate::words::Choice;
use crate::{Control, Fallback};

/// The value of one control.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Datum {
    /// A number.
    Number(f64),
    /// A word.
    Word {
        /// As it was written.
        text: String,
        /// What it is worth as a number, if it is the name of a note or is made of digits.
        number: Option<f64>,
    },
    /// `a:b:c`, for a control that does not share its parts out among others.
    Parts(Vec<Datum>),
    /// A number that starts here, and is then [steered](crate::Steer).
    Moving(f64),
    /// The controls of one stage of `fx` or `insert`.
    Stage(Values),
    /// A synth or an effect that the score has made.
    Patch(Arc<Patch>),
}

impl Datum {
    /// Its worth as a finite number.
    pub fn number(&self) -> Option<f64> {
        let number = match self {
            Self::Number(number) | Self::Moving(number) => Some(*number),
            Self::Word { number, .. } => *number,
            Self::Parts(_) | Self::Stage(_) | Self::Patch(_) => None,
        };
        number.filter(|number| number.is_finite())
    }

    /// Its text, if it is a word.
    pub fn word(&self) -> Option<&str> {
        match self {
            Self::Word { text, .. } => Some(text),
            _ => None,
        }
    }

    /// The parts of `a:b:c`, or else itself alone.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Parts(parts) => parts,
            single => std::slice::from_ref(single),
        }
    }
}

impl From<f64> for Datum {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

/// A word that is no number.
impl From<&str> for Datum {
    fn from(text: &str) -> Self {
        Self::Word { text: text.to_owned(), number: None }
    }
}

/// One control and its value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    /// What is set.
    pub control: Control,
    /// What it is set to.
    pub datum: Datum,
    /// The place in the score that set it, as the compiler numbered it. A notice hands it back.
    pub origin: u32,
}

/// The standard controls of one event. A value of the wrong kind reads as unset.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Values(Vec<Setting>);

impl Values {
    /// No controls.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// No controls, and room for so many.
    pub fn with_capacity(count: usize) -> Self {
        Self(Vec::with_capacity(count))
    }

    /// Sets a control, or the one that its row says that it plays as.
    pub fn set(&mut self, control: Control, datum: Datum, origin: u32) {
        let control = control.row().same_as.unwrap_or(control);
        let setting = Setting { control, datum, origin };
        match self.0.iter_mut().find(|old| old.control == control) {
            Some(old) => *old = setting,
            None => self.0.push(setting),
        }
    }

    /// All that is set, in order.
    pub fn settings(&self) -> &[Setting] {
        &self.0
    }

    /// All that is set, to be changed.
    pub fn settings_mut(&mut self) -> &mut [Setting] {
        &mut self.0
    }

    /// Unsets these controls.
    pub fn remove(&mut self, controls: &[Control]) {
        self.0.retain(|setting| !controls.contains(&setting.control));
    }

    /// The synth or the effect that the score has made for it, if it has one.
    pub fn patch(&self) -> Option<&Arc<Patch>> {
        if let Datum::Patch(patch) = self.datum(Control::PATCH)? { Some(patch) } else { None }
    }

    /// The stages of `fx` or of `insert`, in order.
    pub fn stages(&self, control: Control) -> impl Iterator<Item = &Self> {
        let parts = self.datum(control).map_or(&[][..], Datum::parts);
        parts.iter().filter_map(|part| if let Datum::Stage(stage) = part { Some(stage) } else { None })
    }

    /// As [`Self::stages`], to be changed.
    pub fn stages_mut(&mut self, control: Control) -> impl Iterator<Item = &mut Self> {
        let parts = match self.0.iter_mut().find(|setting| setting.control == control) {
            Some(Setting { datum: Datum::Parts(parts), .. }) => &mut parts[..],
            _ => &mut [],
        };
        parts.iter_mut().filter_map(|part| if let Datum::Stage(stage) = part { Some(stage) } else { None })
    }

    /// What `control` is set to, and where.
    pub fn setting(&self, control: Control) -> Option<&Setting> {
        self.0.iter().find(|setting| setting.control == control)
    }

    /// What `control` is set to.
    pub fn datum(&self, control: Control) -> Option<&Datum> {
        self.setting(control).map(|setting| &setting.datum)
    }

    /// Whether `control` is set, to anything.
    pub fn has(&self, control: Control) -> bool {
        self.setting(control).is_some()
    }

    /// A number as it was written, for whatever has limits of its own or must tell when they are passed.
    pub fn unclamped(&self, control: Control) -> Option<f64> {
        self.datum(control)?.number()
    }

    /// A number, within its control's limits.
    pub fn number(&self, control: Control) -> Option<f64> {
        self.unclamped(control).map(|number| control.row().limits.clamp(number))
    }

    /// As [`Self::number`], or else [`Control::default_number`].
    pub fn number_or_default(&self, control: Control) -> f64 {
        self.number(control).unwrap_or_else(|| control.default_number())
    }

    /// A word as it was written.
    pub fn word(&self, control: Control) -> Option<&str> {
        self.datum(control)?.word()
    }

    /// The word that `control` is set to, or else its default. `T` is the set that its row names.
    pub fn choice<T: Choice>(&self, control: Control) -> Option<T> {
        debug_assert_eq!(T::WORDS, control.row().words, "{control} takes other words");
        let default = || match control.row().default {
            Fallback::Word(word) => T::named(word),
            _ => None,
        };
        self.word(control).and_then(T::named).or_else(default)
    }

    /// As [`Self::choice`], for a control on which a number picks among the words too.
    pub fn numbered_choice<T: Choice>(&self, control: Control) -> Option<T> {
        match self.datum(control) {
            Some(Datum::Number(number)) if number.is_finite() => Some(T::numbered(*number)),
            _ => self.choice(control),
        }
    }
}

impl Control {
    /// The number that holds when it is not set. Its row must give one.
    pub fn default_number(self) -> f64 {
        debug_assert!(matches!(self.row().default, Fallback::Number(_)), "{self} has no default number");
        match self.row().default {
            Fallback::Number(number) => number,
            _ => 0.0,
        }
    }
}

/// Values that come from no score.
impl FromIterator<(Control, Datum)> for Values {
    fn from_iter<I: IntoIterator<Item = (Control, Datum)>>(pairs: I) -> Self {
        let mut values = Self::new();
        for (control, datum) in pairs {
            values.set(control, datum, 0);
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::words::LfoShape;

    #[test]
    fn a_choice_is_a_word_in_any_case_a_number_or_the_default() {
        let shape = |datum: Datum| Values::from_iter([(Control::LPSHAPE, datum)]).numbered_choice(Control::LPSHAPE);
        assert_eq!(shape("SawTooth".into()), Some(LfoShape::Saw));
        assert_eq!(shape((-1.0).into()), Some(LfoShape::Square));
        assert_eq!(shape("nonsense".into()), Some(LfoShape::Triangle));
    }

    #[test]
    fn the_later_of_two_keys_for_one_thing_wins() {
        let values = Values::from_iter([(Control::ROOMSIZE, 1.0.into()), (Control::SIZE, 8.0.into())]);
        assert_eq!(values.number(Control::ROOMSIZE), Some(8.0));
    }

    #[test]
    fn values_come_through_serialising_whole() {
        let parts = Datum::Parts(vec![2.0.into(), 3.0.into()]);
        let values = Values::from_iter([(Control::S, "bd".into()), (Control::FMI.for_operator(2), parts)]);
        let text = serde_json::to_string(&values).unwrap();
        assert_eq!(serde_json::from_str::<Values>(&text).unwrap(), values);
        assert!(serde_json::from_str::<Values>(&text.replace("fmi2", "fmi9")).is_err());
    }
}
