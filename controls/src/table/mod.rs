//! The table of controls, with a file for each group.

use crate::OutputKind::*;
use crate::Unit::*;
use crate::words::*;
use crate::{Control, Row, Takes};

/// For a range with an open end.
const ANY: f64 = f64::INFINITY;

/// Defines a group's rows, and a constant of [`Control`] for each:
///
/// ```text
/// /// What it does, in a musician's words. Its default, limits and outputs are shown beside this.
/// ///
/// /// example: CODE
/// CONSTANT = Row::number("key other names", Unit).default(1.0).limits(0.0, 2.0).played_by(&[BuiltIn]);
/// ```
///
/// Controls are numbered straight through the table, so each group starts `from` the end of the one before.
macro_rules! controls {
    (group $group:literal, from $first:expr; $($(#[doc = $doc:literal])* $constant:ident = $row:expr;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Place { $($constant,)* AfterTheLast }

        pub const END: u16 = $first + Place::AfterTheLast as u16;
        pub const ROWS: &[Row] = &[$(Row { group: $group, doc: crate::lean::kept_help(concat!($($doc, "\n"),*)), ..$row }),*];

        // The brackets of an example are steps.
        #[allow(rustdoc::broken_intra_doc_links, rustdoc::invalid_html_tags)]
        impl Control {
            $($(#[doc = $doc])* pub const $constant: Self = Self($first + Place::$constant as u16);)*
        }
    };
}

mod distortion;
mod envelope;
mod equaliser;
mod filter;
mod harmony;
mod level;
mod midi;
mod modulation;
mod other;
mod pitch;
mod sampling;
mod sound;
mod space;
mod superdirt;
mod wavetable;

/// In the order in which they are numbered.
const GROUPS: &[&[Row]] = &[
    sound::ROWS,
    pitch::ROWS,
    level::ROWS,
    envelope::ROWS,
    filter::ROWS,
    equaliser::ROWS,
    space::ROWS,
    distortion::ROWS,
    sampling::ROWS,
    modulation::ROWS,
    harmony::ROWS,
    wavetable::ROWS,
    midi::ROWS,
    superdirt::ROWS,
    other::ROWS,
];

pub const ROW_COUNT: u16 = other::END;

pub static ROWS: [Row; ROW_COUNT as usize] = joined();

const fn joined() -> [Row; ROW_COUNT as usize] {
    let mut rows = [Row::text(""); ROW_COUNT as usize];
    let mut rest = rows.as_mut_slice();
    let mut group = 0;
    while group < GROUPS.len() {
        let (own, later) = rest.split_at_mut(GROUPS[group].len());
        own.copy_from_slice(GROUPS[group]);
        rest = later;
        group += 1;
    }
    rows
}
