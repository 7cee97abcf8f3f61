//! Tells when the built-in sound plays another number than the one that it is given.

use serde::{Deserialize, Serialize};

use crate::{Control, Datum, OutputKind, Range, Values};

/// A lower limit up to this only stands in for 0, as an `attack` of a millisecond does.
const NEXT_TO_NOTHING: f64 = 0.05;
/// A smaller change is not worth telling.
const SLIGHT: f64 = 1e-6;
/// `jux` moves a sound this far to each side of where it is, and counts on the edges to stop it.
const SLIGHT_PAN: f64 = 0.5;

/// The controls that count turns a cycle, each with the one in Hz whose limits it keeps to.
const SYNCED_RATES: [(Control, Control); 4] = [
    (Control::LPSYNC, Control::LPRATE),
    (Control::HPSYNC, Control::HPRATE),
    (Control::BPSYNC, Control::BPRATE),
    (Control::TREMOLOSYNC, Control::TREMOLO),
];

/// A number that is played as the nearer of its control's limits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Clamp {
    /// What is set.
    pub control: Control,
    /// The [`origin`](crate::Setting::origin) of the number.
    pub origin: u32,
    /// The limit that is played.
    pub used: f64,
    /// Whether that is the upper one.
    pub is_upper: bool,
    /// For a limit that depends on the tempo, the control in seconds or Hz that it comes from.
    pub unsynced: Option<Control>,
}

impl Clamp {
    /// What becomes of `number` at `cps` cycles a second. `has` tells which other controls its event sets.
    pub fn of(control: Control, number: f64, origin: u32, cps: f64, has: &dyn Fn(Control) -> bool) -> Option<Self> {
        let scaled = |unsynced: Control, factor: f64| {
            let Range { least, most } = unsynced.row().limits;
            (Range { least: least * factor, most: most * factor }, Some(unsynced))
        };
        let (limits, unsynced) = match SYNCED_RATES.iter().find(|(synced, _)| *synced == control) {
            Some((_, rate)) => scaled(*rate, cps.recip()),
            None if control == Control::DELAYSYNC && !has(Control::DELAYTIME) => scaled(Control::DELAYTIME, cps),
            None => (control.row().same_as.unwrap_or(control).row().limits, None),
        };
        let used = number.max(limits.least).min(limits.most);
        let slight = if control == Control::PAN { SLIGHT_PAN } else { SLIGHT };
        let is_slight =
            (used - number).abs() <= slight || (number >= 0.0 && (number..=NEXT_TO_NOTHING).contains(&used));
        let is_told = !is_slight && number.is_finite() && control.is_played_by(OutputKind::BuiltIn);
        is_told.then_some(Self { control, origin, used, is_upper: number > used, unsynced })
    }

    /// Says what the limit is, with no full stop. `name` is what to call the control.
    pub fn sentence(&self, name: &str) -> String {
        let side = if self.is_upper { "higher" } else { "lower" };
        let when = if self.unsynced.is_some() { " at this tempo" } else { "" };
        format!("`{name}` goes no {side} than {}{when}", (self.used * 1e4).round() / 1e4)
    }
}

impl Values {
    /// Those of its numbers that the built-in sound does not play as they are, at `cps` cycles a second.
    pub fn clamps(&self, cps: f64) -> impl Iterator<Item = Clamp> {
        self.settings().iter().filter_map(move |setting| {
            let mut numbers = setting.datum.parts().iter().filter_map(Datum::number);
            numbers.find_map(|number| Clamp::of(setting.control, number, setting.origin, cps, &|other| self.has(other)))
        })
    }
}
