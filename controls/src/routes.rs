//! The FM matrix: a control for each way in which one operator can shake another, or the note.
//!
//! `fmi20` has a row of the table, and the others share it.

use std::sync::LazyLock;

use crate::{Control, FM_OPERATORS};

pub(crate) struct Route {
    /// An operator, counted from 1.
    pub from: usize,
    /// An operator, or 0 for the note.
    pub to: usize,
    pub key: String,
}

/// That of the row.
const FIRST: (usize, usize) = (2, 0);

pub(crate) static LATER_ROUTES: LazyLock<Vec<Route>> = LazyLock::new(|| {
    let all = (1..=FM_OPERATORS).flat_map(|from| (0..=FM_OPERATORS).map(move |to| (from, to)));
    all.filter(|route| *route != FIRST).map(|(from, to)| Route { from, to, key: format!("fmi{from}{to}") }).collect()
});

impl Route {
    pub fn help(&self) -> String {
        let target = if self.to == 0 { "the note".to_owned() } else { format!("modulator {}", self.to) };
        format!("How hard modulator {} shakes {target}, as in `fmi20`.", self.from)
    }

    pub fn example(&self) -> String {
        let onward = if self.to == 0 { String::new() } else { format!(" # fmi{}0 1", self.to) };
        format!("note [c3 g3] # s sine{onward} # {} 1", self.key)
    }
}

impl Control {
    /// If it is a depth of FM: the operator that shakes, and the one that is shaken, or 0 for the note.
    pub fn fm_route(self) -> Option<(usize, usize)> {
        match (self.later_route(), self.operator()) {
            (Some(route), _) => Some((route.from, route.to)),
            (_, Some(operator)) => (self.for_operator(1) == Self::FMI).then_some((operator, operator - 1)),
            _ => (self == Self::FMI20).then_some(FIRST),
        }
    }
}
