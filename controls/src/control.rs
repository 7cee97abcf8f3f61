//! Names a row of the table with a small number.

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::patch::MOST_SETTINGS;
use crate::routes::{LATER_ROUTES, Route};
use crate::table::{self, ROW_COUNT};
use crate::{OutputKind, Row, Takes, Unit};

/// How many FM operators a synth has. The first has the table's own rows, and the others share them.
pub const FM_OPERATORS: usize = 8;

const EXAMPLE: &str = "example:";

/// A standard control. Each is a constant here, such as [`Control::GAIN`]. It is serialised as its key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Control(pub(crate) u16);

/// The controls of the second and later FM operators, which are numbered after the rows.
struct LaterOperator {
    first: Control,
    operator: usize,
    key: String,
}

static LATER_OPERATORS: LazyLock<Vec<LaterOperator>> = LazyLock::new(|| {
    let firsts = (0..ROW_COUNT).map(Control).filter(|control| control.row().is_per_operator);
    let later = |first: Control| {
        (2..=FM_OPERATORS).map(move |operator| LaterOperator { first, operator, key: format!("{first}{operator}") })
    };
    firsts.flat_map(later).collect()
});

/// The routes of the FM matrix are numbered last.
fn first_later_route() -> usize {
    usize::from(ROW_COUNT) + LATER_OPERATORS.len()
}

static KEYS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    table::ROWS.iter().map(|row| row.names.split_once(' ').map_or(row.names, |(key, _)| key)).collect()
});

static BY_KEY: LazyLock<HashMap<&str, Control>> = LazyLock::new(|| {
    let hidden = [Control::PATCH].into_iter().chain((0..MOST_SETTINGS).map(Control::setting));
    Control::all().chain(hidden).map(|control| (control.name(), control)).collect()
});

/// The controls that carry a patch and its settings. No score sets them, so they are numbered apart from the table.
const FIRST_HIDDEN: u16 = 1 << 12;
static HIDDEN_KEYS: LazyLock<Vec<String>> = LazyLock::new(|| {
    ["_patch".to_owned()].into_iter().chain((0..MOST_SETTINGS).map(|place| format!("_setting{place}"))).collect()
});
static HIDDEN_ROWS: [Row; 2] =
    [Row::text("_patch").part_only().effect(), Row::number("_setting", Unit::Plain).part_only().effect().moves()];

impl Control {
    /// The compiled synth of a note, or the compiled effect of a stage.
    pub const PATCH: Self = Self(FIRST_HIDDEN);

    /// The value of the control at this place among a patch's [`settings`](crate::patch::Patch::settings).
    pub fn setting(place: usize) -> Self {
        Self(FIRST_HIDDEN + 1 + place.min(MOST_SETTINGS - 1) as u16)
    }

    /// Its place among the hidden controls, if it is one.
    fn hidden(self) -> Option<usize> {
        self.0.checked_sub(FIRST_HIDDEN).map(usize::from).filter(|place| *place <= MOST_SETTINGS)
    }

    /// Every control, in the order of the reference.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..ROW_COUNT).map(Self).flat_map(|first| {
            let operators = if first.row().is_per_operator { FM_OPERATORS } else { 1 };
            let routes = if first == Self::FMI20 { LATER_ROUTES.len() } else { 0 };
            let routes = (0..routes).map(|place| Self((first_later_route() + place) as u16));
            (1..=operators).map(move |operator| first.for_operator(operator)).chain(routes)
        })
    }

    /// The control with this key: `cutoff`, not its other name `lpf`.
    pub fn named(key: &str) -> Option<Self> {
        BY_KEY.get(key).copied()
    }

    /// A small number, different for each control, for tables. It may change from one release to the next.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The inverse of [`Self::index`].
    pub fn from_index(index: usize) -> Option<Self> {
        let control = Self(u16::try_from(index).ok()?);
        (index < first_later_route() + LATER_ROUTES.len() || control.hidden().is_some()).then_some(control)
    }

    /// Its key in an event.
    pub fn name(self) -> &'static str {
        match self.later_operator() {
            _ if let Some(place) = self.hidden() => &HIDDEN_KEYS[place],
            Some(later) => &later.key,
            None => self.later_route().map_or_else(|| KEYS[self.index()], |route| &route.key),
        }
    }

    /// The names of its function, of which the first is its key.
    pub fn names(self) -> Vec<String> {
        if let Some(route) = self.later_route() {
            return vec![route.key.clone(), route.key.replace("fmi", "fm")];
        }
        let names = self.row().names.split(' ');
        let numbered = |operator: usize| names.clone().map(move |name| format!("{name}{operator}"));
        match self.operator() {
            None => names.clone().map(String::from).collect(),
            Some(1) => names.clone().map(String::from).chain(numbered(1)).collect(),
            Some(operator) => numbered(operator).collect(),
        }
    }

    /// Its row of the table.
    pub fn row(self) -> &'static Row {
        let shared = || match self.hidden() {
            Some(place) => &HIDDEN_ROWS[place.min(1)],
            None => &table::ROWS[self.later_operator().map_or(Self::FMI20, |later| later.first).index()],
        };
        table::ROWS.get(self.index()).unwrap_or_else(shared)
    }

    /// The controls that `a:b:c` sets, starting with this one.
    pub fn parts(self) -> Vec<Self> {
        let operator = self.operator().unwrap_or(1);
        let others = self.row().parts.iter().map(|part| part.for_operator(operator));
        [self].into_iter().chain(others).collect()
    }

    /// Whether an output of this kind plays it.
    pub fn is_played_by(self, output: OutputKind) -> bool {
        self.row().outputs.is_some_and(|outputs| outputs.contains(&output))
    }

    /// What it does, in a musician's words.
    pub fn help(self) -> String {
        if let Some(later) = self.later_operator() {
            return format!("`{}` for modulator {}.", later.first, later.operator);
        }
        if let Some(route) = self.later_route() {
            return route.help();
        }
        let lines = self.row().doc.lines().map(str::trim).take_while(|line| !line.is_empty());
        Vec::from_iter(lines).join(" ")
    }

    /// A line of strd in which it can be heard.
    pub fn example(self) -> String {
        let (_, example) = self.row().doc.split_once(EXAMPLE).unwrap_or_default();
        let example = Vec::from_iter(example.split_whitespace()).join(" ");
        match (self.later_operator(), self.row().takes) {
            (None, _) => self.later_route().map_or(example, Route::example),
            (Some(_), Takes::Choice) => format!("{example} # {self} {}", self.row().words[0].name()),
            (Some(_), _) => format!("{example} # {self} 1"),
        }
    }

    /// The FM operator that it belongs to, counted from 1.
    pub fn operator(self) -> Option<usize> {
        match self.later_operator() {
            Some(later) => Some(later.operator),
            None => self.row().is_per_operator.then_some(1),
        }
    }

    /// The same control of another FM operator, counted from 1. Any other control stays as it is.
    pub fn for_operator(self, operator: usize) -> Self {
        let first = self.later_operator().map_or(self, |later| later.first);
        if operator == 1 {
            return first;
        }
        let found = LATER_OPERATORS.binary_search_by_key(&(first, operator), |later| (later.first, later.operator));
        found.map_or(self, |place| Self(ROW_COUNT + place as u16))
    }

    pub(crate) fn later_route(self) -> Option<&'static Route> {
        let past_the_rows = self.0.checked_sub(ROW_COUNT)?;
        LATER_ROUTES.get(usize::from(past_the_rows).checked_sub(LATER_OPERATORS.len())?)
    }

    fn later_operator(self) -> Option<&'static LaterOperator> {
        let place = self.0.checked_sub(ROW_COUNT)?;
        LATER_OPERATORS.get(usize::from(place))
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Control {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Control {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let key = String::deserialize(deserializer)?;
        Self::named(&key).ok_or_else(|| serde::de::Error::custom(format!("there is no control called `{key:.40}`")))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::Fallback;

    #[test]
    fn each_constant_names_its_own_row() {
        assert_eq!([Control::S, Control::CUTOFF, Control::CSOUND].map(Control::name), ["s", "cutoff", "csound"]);
        for control in Control::all() {
            assert_eq!(Control::named(control.name()), Some(control));
            assert_eq!(Control::from_index(control.index()), Some(control));
        }
    }

    #[test]
    fn no_two_functions_share_a_name() {
        let mut seen = HashSet::new();
        for name in Control::all().filter(|control| !control.row().is_part_only).flat_map(Control::names) {
            assert!(seen.insert(name.clone()), "{name}");
        }
    }

    #[test]
    fn each_operator_has_its_own_controls() {
        let third = Control::FMI.for_operator(3);
        assert_eq!(third.names(), ["fmi3", "fm3"]);
        assert_eq!(Vec::from_iter(third.parts().into_iter().map(Control::name)), ["fmi3", "fmh3"]);
        assert_eq!(third.for_operator(1), Control::FMI);
        assert_eq!(Control::FMI.names(), ["fmi", "fm", "fmi1", "fm1"]);
    }

    #[test]
    fn each_route_of_the_fm_matrix_has_a_control() {
        let route = |key| Control::named(key).and_then(Control::fm_route);
        let routes = ["fmi", "fmi3", "fmi20", "fmi18", "fmi88", "fmh2"].map(route);
        assert_eq!(routes, [Some((1, 0)), Some((3, 2)), Some((2, 0)), Some((1, 8)), Some((8, 8)), None]);
        assert_eq!(Control::named("fmi31").unwrap().names(), ["fmi31", "fm31"]);
    }

    #[test]
    fn a_default_word_is_one_that_the_control_takes() {
        for control in Control::all().filter(|control| control.row().takes == Takes::Choice) {
            if let Fallback::Word(default) = control.row().default {
                assert!(control.row().words.iter().any(|word| word.is_spelt(default)), "{control}");
            }
        }
    }
}
