//! The kinds of scale, whatever their root, and their names.
//!
//! Each line of `scales.txt` gives one kind's degrees against the major scale, then `=`, then its names with `:` for
//! spaces. The most usual kinds come first.

use std::collections::HashMap;
use std::sync::LazyLock;

use strd_vm::Vocabulary;

use super::interval::Interval;

pub(crate) static SCALE_NAMES: Vocabulary =
    Vocabulary { noun: "scale", words: || TYPES.iter().flat_map(|each| each.names()).map(str::to_owned).collect() };

#[derive(Debug, PartialEq)]
pub(crate) struct ScaleType {
    /// Its place in the table.
    pub index: u16,
    /// From the root upwards, within one octave.
    pub intervals: Vec<Interval>,
    names: &'static str,
}

static TYPES: LazyLock<Vec<ScaleType>> = LazyLock::new(|| {
    let read = |(line, index): (&'static str, u16)| {
        let (degrees, names) = line.split_once('=')?;
        let intervals = degrees.split_whitespace().map(Interval::of_degree).collect::<Option<_>>()?;
        Some(ScaleType { index, intervals, names })
    };
    include_str!("scales.txt").lines().zip(0..).map(read).collect::<Option<_>>().expect("the table is well formed")
});

static BY_NAME: LazyLock<HashMap<&'static str, &'static ScaleType>> =
    LazyLock::new(|| TYPES.iter().flat_map(|each| each.names().map(move |name| (name, each))).collect());

impl ScaleType {
    /// The kind with this name, in lower case and with `:` for spaces. As in Strudel, its set of semitones names it
    /// too, in binary or decimal: major is `101011010101` and `2773`.
    pub fn named(name: &str) -> Option<&'static Self> {
        BY_NAME.get(name).copied().or_else(|| {
            let set = u16::from_str_radix(name, if name.len() == 12 { 2 } else { 10 }).ok()?;
            TYPES.iter().find(|each| each.semitone_set() == set)
        })
    }

    pub fn at(index: u16) -> Option<&'static Self> {
        TYPES.get(usize::from(index))
    }

    fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split_whitespace()
    }

    fn semitone_set(&self) -> u16 {
        self.intervals.iter().map(|interval| 1 << (11 - interval.semitones)).sum()
    }

    /// How far a degree lies from the root, which is degree 0. Degrees go on into the octaves above and below.
    pub fn interval(&self, degree: i64) -> Interval {
        let length = self.intervals.len() as i64;
        self.intervals[degree.rem_euclid(length) as usize] + Interval::octaves(degree.div_euclid(length))
    }
}
