//! The built-in sound as an output: turns events into commands, which are plain data.

use strd_controls::{Command, Control, Datum, Duck, Fade, Note, OutputKind, Steer, Values};
use strd_sound::Synth;
use strd_sound::remote::Sender;
use strd_vm::{Destination, Key, Origin};

use crate::notice::{Notice, Notices};
use crate::output::{Event, Holding, Output, earliest_nudge};

/// Seconds that are left for a slow query. Notes can be taken back until they start, so a long lead delays no edit.
const SLACK: f64 = 0.25;

/// Where a [`SoundOutput`] sends its commands: a [`Synth`], or a list on its way to one.
pub trait CommandSink {
    /// Takes the next command.
    fn take(&mut self, command: Command);

    /// Passes on what has gone wrong since the last call.
    fn report(&mut self, _notices: &mut Notices) {}

    /// Whether all that it was sent has been played to the end.
    fn is_idle(&self) -> bool {
        true
    }
}

impl CommandSink for Vec<Command> {
    fn take(&mut self, command: Command) {
        self.push(command);
    }
}

impl CommandSink for Synth {
    fn take(&mut self, command: Command) {
        self.apply(&command);
    }

    fn report(&mut self, notices: &mut Notices) {
        for problem in self.problems() {
            notices.once(problem.into());
        }
    }

    fn is_idle(&self) -> bool {
        Synth::is_idle(self)
    }
}

impl CommandSink for Sender {
    fn take(&mut self, command: Command) {
        self.apply(command);
    }

    fn report(&mut self, notices: &mut Notices) {
        for problem in self.problems() {
            notices.once(problem.into());
        }
    }
}

/// The [`Output`] that plays the built-in sound.
#[derive(Default)]
pub struct SoundOutput<S> {
    /// Where its commands go.
    pub sink: S,
    /// How many notes it has started.
    notes: u64,
}

impl<S: CommandSink> SoundOutput<S> {
    /// An output whose commands go to `sink`.
    pub fn new(sink: S) -> Self {
        Self { sink, notes: 0 }
    }
}

impl<S: CommandSink> Output for SoundOutput<S> {
    fn send(&mut self, event: &Event, notices: &mut Notices) {
        self.notes += 1;
        self.send_held(event, Holding { id: self.notes, is_tied: false, is_picked_up: false }, notices);
    }

    fn send_held(&mut self, event: &Event, holding: Holding, notices: &mut Notices) {
        if Destination::is_named_in(event.controls) {
            return notices.once(Notice::SentElsewhere);
        }
        report_unplayed(event.values, notices);
        // Formats such as JSON have no infinity.
        let cue = event.cue.max(f64::MIN);
        for duck in ducks(event, cue).filter(|_| !holding.is_picked_up) {
            self.sink.take(Command::Duck(duck));
        }
        if holding.is_tied {
            return;
        }
        let Event { values, seconds, cycle, cps, channel, level, slope, is_flood, .. } = *event;
        self.sink.take(Command::Start(Note {
            id: holding.id,
            values: values.clone(),
            seconds,
            cue,
            hold: event.hold(),
            cycle,
            cps,
            channel,
            level,
            slope,
            is_flood,
        }));
        self.sink.report(notices);
    }

    fn steer(&mut self, steer: &Steer) {
        self.sink.take(Command::Steer(steer.clone()));
    }

    fn report(&mut self, notices: &mut Notices) {
        self.sink.report(notices);
    }

    fn lead(&self) -> f64 {
        earliest_nudge() + SLACK
    }

    fn can_cancel(&self) -> bool {
        true
    }

    fn cancel(&mut self, from: f64) {
        self.sink.take(Command::Cancel { from });
    }

    fn flush(&mut self) {
        self.sink.take(Command::Flush);
    }

    fn fade(&mut self, fade: Fade) {
        self.sink.take(Command::Fade(fade));
    }

    fn hush(&mut self) {
        self.sink.take(Command::Hush);
    }

    fn set_master(&mut self, seconds: f64, values: Option<&Values>) {
        self.sink.take(Command::Master { values: values.cloned(), seconds });
    }

    fn is_idle(&self) -> bool {
        self.sink.is_idle()
    }
}

/// The dips that an event asks for. In `duckorbit 2:3`, each orbit takes the matching part of the other controls, or
/// else their first.
fn ducks<'a>(event: &'a Event, cue: f64) -> impl Iterator<Item = Duck> + 'a {
    let parts = |control| event.values.datum(control).map_or(&[][..], Datum::parts);
    parts(Control::DUCKORBIT).iter().enumerate().filter_map(move |(index, orbit)| {
        let part = |control: Control| {
            let written = parts(control).get(index).or(parts(control).first());
            written.and_then(Datum::number).unwrap_or_else(|| control.default_number())
        };
        Some(Duck {
            orbit: orbit.number()? as i64,
            seconds: event.seconds,
            cue,
            depth: part(Control::DUCKDEPTH),
            onset: part(Control::DUCKONSET),
            attack: part(Control::DUCKATTACK),
            is_flood: event.is_flood,
        })
    })
}

/// Tells of the controls that are about sound, but not about this one.
fn report_unplayed(values: &Values, notices: &mut Notices) {
    let taken = values.patch().map_or(&[][..], |patch| &patch.taken);
    for setting in values.settings().iter().filter(|setting| !taken.contains(&setting.control)) {
        let control = setting.control;
        if notices.is_new_control(control)
            && control.row().outputs.is_some()
            && !control.is_played_by(OutputKind::BuiltIn)
        {
            notices.always(Notice::Unplayed { key: Key::from(control), origin: Origin(setting.origin) });
        }
    }
}
