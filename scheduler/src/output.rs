//! What the scheduler needs of anything that plays events. All times are seconds on the scheduler's clock.

use strd_controls::{Control, Fade, LONGEST_HOLD, Steer, Values};
use strd_vm::Controls;

use crate::notice::Notices;

/// All the outputs that a scheduler drives.
pub type Outputs<'a, 'b> = &'a mut [&'b mut dyn Output];

/// The channel of an event that `once` or `all` made.
pub const NO_TRACK: u32 = 0;

/// How many times MIDI's clock ticks in a cycle.
pub const PULSES_A_CYCLE: f64 = 24.0 * strd_vm::BEATS_A_CYCLE as f64;

/// The most seconds by which `nudge` can pull an event forward. An output's lead should be longer.
pub fn earliest_nudge() -> f64 {
    -Control::NUDGE.row().limits.least
}

/// The start of one event.
pub struct Event<'a> {
    /// Its standard controls.
    pub values: &'a Values,
    /// All its controls as the score has them, with any that the score made up.
    pub controls: &'a Controls,
    /// From when an edit no longer changes it: its place in the score, or its time to play if that is earlier. No edit
    /// changes what `once` plays, whose cue is minus infinity.
    pub cue: f64,
    /// When it is to be played: its place in the score, moved by `nudge`.
    pub seconds: f64,
    /// The seconds by which `nudge` has moved it.
    pub nudge: f64,
    /// How long it lasts, before `clip`.
    pub length: f64,
    /// The cycle at which the score places it.
    pub cycle: f64,
    /// The tempo as it starts.
    pub cps: f64,
    /// The number that its track keeps through edits, counted from 1.
    pub channel: u32,
    /// How far a crossfade has its track up as it starts, from 0 to 1.
    pub level: f64,
    /// By how much that changes in a second.
    pub slope: f64,
    /// Whether its track has far more events than music needs, and must give way to the others.
    pub is_flood: bool,
}

impl Event<'_> {
    /// The seconds until its note is released.
    pub fn hold(&self) -> f64 {
        let hold = self.length * self.values.number_or_default(Control::CLIP);
        if hold > 0.0 { hold.min(LONGEST_HOLD) } else { 0.0 }
    }
}

/// How an event that is [steered](Output::steer) starts.
#[derive(Clone, Copy)]
pub struct Holding {
    /// The id of its note.
    pub id: u64,
    /// Whether that note is already sounding, and `glide` only carries it on.
    pub is_tied: bool,
    /// Whether it started in the past, and is picked up in its middle at its cue.
    pub is_picked_up: bool,
}

/// Anything that plays events.
///
/// Only [`Self::send`] must be written. An output that writes no more is given each event once, within about a tenth of
/// a second before its time, and an edit takes effect after the last event that it was given. To have edits heard at
/// once, hold events until their time, and write [`Self::can_cancel`] and [`Self::cancel`].
pub trait Output {
    /// Offers an event. Events come in their score's order, and an output ignores those meant for another.
    fn send(&mut self, event: &Event, notices: &mut Notices);

    /// Offers an event with `glide` or a moving value, which is steered from then on, or one that is picked up.
    fn send_held(&mut self, event: &Event, holding: Holding, notices: &mut Notices) {
        if !holding.is_picked_up {
            self.send(event, notices);
        }
    }

    /// Tells how a note or a track's `insert` goes on.
    fn steer(&mut self, _steer: &Steer) {}

    /// Passes on what has gone wrong with events that it was sent earlier.
    fn report(&mut self, _notices: &mut Notices) {}

    /// How long before their time it wants events. It may get them sooner, and must then hold them.
    fn lead(&self) -> f64 {
        0.05
    }

    /// Whether it holds events until their time, and gives them up to [`Self::cancel`].
    fn can_cancel(&self) -> bool {
        false
    }

    /// The time before which what it was sent can no longer be taken back.
    fn committed(&self, now: f64) -> f64 {
        now
    }

    /// Has the events whose cue is `from` or later replaced by those that are sent from now until [`Self::flush`].
    fn cancel(&mut self, _from: f64) {}

    /// Makes that exchange in one go. If it comes late, the old events have played until then and the new ones play
    /// from then, so none that both have is lost, doubled or moved.
    fn flush(&mut self) {}

    /// Fades out notes that have started.
    fn fade(&mut self, _fade: Fade) {}

    /// Takes back everything, and ends what is sounding.
    fn hush(&mut self) {}

    /// Sets the mix from `seconds` on, in place of whatever was set for then or later. With none, it stays as it is.
    fn set_master(&mut self, _seconds: f64, _values: Option<&Values>) {}

    /// Whether it wants [`Self::pulse`].
    fn keeps_time(&self) -> bool {
        false
    }

    /// Offers a pulse of MIDI's clock, numbered from cycle 0. Its time is its cue.
    fn pulse(&mut self, _number: u64, _seconds: f64) {}

    /// Whether it takes the events that have a plain value and no controls.
    fn takes_plain_values(&self) -> bool {
        false
    }

    /// Whether all that it was sent has been played to the end.
    fn is_idle(&self) -> bool {
        true
    }
}
