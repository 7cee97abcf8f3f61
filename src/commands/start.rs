//! What `--from` takes: a number, or the name of a section.

use anyhow::{Error, Result};
use strd_session::{LoadedScore, Score, sections};
use strd_vm::Ratio;

use crate::app::App;

#[derive(Clone)]
pub enum Start<T> {
    At(T),
    Section(String),
}

impl<T> Start<T> {
    /// Reads a name, and leaves anything else to `number`.
    pub fn parser<E>(number: fn(&str) -> Result<T, E>) -> impl Fn(&str) -> Result<Self, E> + Clone {
        move |text| {
            if sections::is_name(text) { Ok(Self::Section(text.to_owned())) } else { number(text).map(Self::At) }
        }
    }

    fn find(self, score: &Score, from_cycle: fn(Ratio) -> T) -> Result<T> {
        match self {
            Self::At(cycle) => Ok(cycle),
            Self::Section(name) => sections::start_of(&name, score).map(from_cycle).map_err(Error::msg),
        }
    }
}

impl Start<f64> {
    pub fn cycle_in(self, score: &Score) -> Result<f64> {
        self.find(score, |cycle| cycle.to_f64())
    }
}

impl Start<Ratio> {
    pub fn cycle_in(self, score: &Score) -> Result<Ratio> {
        self.find(score, |cycle| cycle)
    }
}

/// As [`Start::cycle_in`], for a score whose mistakes have not been told yet. One of them may be why a section is missing.
pub fn cycle_in_loaded(start: Start<Ratio>, loaded: &LoadedScore, app: &App) -> Result<Ratio> {
    start.cycle_in(&loaded.score).inspect_err(|_| app.report.mistakes_of(loaded))
}
