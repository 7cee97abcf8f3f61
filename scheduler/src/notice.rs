//! What there is to tell the musician while the music plays on.

use std::fmt;
use std::mem::discriminant;
use std::path::PathBuf;

use strd_controls::{Clamp, Control};
use strd_sound::{Home, Missing, Problem, general_midi_program};
use strd_vm::{Destination, Fault, Key, Medium, Origin, Unreachable};

/// How many different notices one score may raise.
const MOST_PER_SCORE: usize = 32;

/// Something to tell the musician. Its `Display` is one line that says what happened and what to do.
#[derive(Clone, Debug)]
pub enum Notice {
    /// A query met a mistake. Whoever compiled the score can word it and show its place.
    Fault(Fault),
    /// The library has no such sound. A built-in one may stand in.
    UnknownSound {
        /// As the score has it.
        name: String,
        /// The place that names it.
        origin: Origin,
    },
    /// `ir` names no recording, so the ordinary reverb plays.
    NoImpulse {
        /// As the score has it.
        name: String,
        /// The place that names it.
        origin: Origin,
    },
    /// A note of a score's own synth, or an effect of its own, has been stopped.
    PatchFailed {
        /// The synth's. An effect has none.
        name: String,
        /// Where it is written.
        origin: Origin,
        /// Why.
        failure: strd_controls::patch::Failure,
    },
    /// A file of sound, or a list of them, that cannot be read.
    BrokenSample {
        /// The file or folder.
        path: PathBuf,
        /// A few words that follow its name.
        reason: String,
    },
    /// No font has this General MIDI instrument.
    NoSoundFont {
        /// Such as `gm_violin`.
        name: &'static str,
    },
    /// Sounds in a `strudel.json` none of whose files are in its folder.
    SamplesAbsent {
        /// The `strudel.json`.
        map: PathBuf,
        /// Those sounds.
        names: Vec<String>,
    },
    /// A bank is missing or lacks a sound, so the default kit stands in.
    UnknownBank {
        /// As the score has it.
        bank: String,
    },
    /// A control that is about sound, but that the built-in sound does not play, or plays only on other sounds.
    Unplayed {
        /// The control.
        key: Key,
        /// The place that sets it.
        origin: Origin,
    },
    /// A number that the built-in sound plays as its control's limit. Whoever compiled the score can show its place.
    BeyondLimit(Clamp),
    /// More events at once than the scheduler takes or the engine holds.
    TooManyEvents,
    /// More values of `orbit` than the engine holds.
    TooManyOrbits {
        /// How many it holds.
        most: usize,
    },
    /// Queries took longer than the music that they covered.
    FellBehind,
    /// No sound device could be opened.
    NoDevice {
        /// A few words on why.
        reason: String,
    },
    /// The sound device has stopped.
    DeviceLost,
    /// It plays again.
    DeviceBack,
    /// A recording could take no more.
    RecordingStopped,
    /// An event for another output has been left out of a file.
    SentElsewhere,
    /// A port or address cannot be opened. Whoever compiled the score can word it.
    Unreachable(Destination, Unreachable),
    /// An output has stopped taking events, for this reason.
    OutputDown(Destination, String),
    /// It takes them again.
    OutputBack(Destination),
    /// A value that an output has no room for.
    Clamped {
        /// The control.
        key: Key,
        /// The kind of output.
        medium: Medium,
        /// What the score asks for.
        found: f64,
        /// What is sent.
        used: f64,
    },
    /// An event from which no message could be made, or a line that an input or Csound has to say.
    Remark(String),
}

impl From<Problem> for Notice {
    fn from(problem: Problem) -> Self {
        match problem {
            Problem::UnknownSound { name, origin } => Self::UnknownSound { name, origin: Origin(origin) },
            Problem::NoImpulse { name, origin } => Self::NoImpulse { name, origin: Origin(origin) },
            Problem::PatchFailed { name, origin, failure } => {
                Self::PatchFailed { name, origin: Origin(origin), failure }
            }
            Problem::TooManyImpulses { most } => Self::Remark(format!(
                "Only {most} impulse responses can ring at once, so the ordinary reverb plays for the rest. \
                 Each orbit, `size`, `irspeed` and `irbegin` makes another."
            )),
            Problem::TooManyStrips { most } => Self::Remark(format!(
                "Only {most} inserts can sound at once, so a track plays without its own. \
                 Each new value of a setting that cannot move, such as `size`, makes another."
            )),
            Problem::NoMicrophone => Self::Remark(
                "`s mic` is silent, since no microphone is open. Start strd with `--mic`. On the page, open it under Devices.".to_owned(),
            ),
            Problem::UnknownBank { bank } => Self::UnknownBank { bank },
            Problem::BrokenFile { path, reason } => Self::BrokenSample { path, reason },
            Problem::NoRoom { path } => {
                let reason = "it does not fit in memory beside the long samples that are playing".to_owned();
                Self::BrokenSample { path, reason }
            }
            Problem::SamplesAbsent { map, names } => Self::SamplesAbsent { map, names },
            Problem::NoSoundFont { name } => match general_midi_program(&name) {
                Some(program) => Self::NoSoundFont { name: &program.name },
                None => Self::UnknownSound { name, origin: Origin::NONE },
            },
            Problem::NotForSynths { control, origin } | Problem::NotForSound { control, origin } => {
                Self::Unplayed { key: control.into(), origin: Origin(origin) }
            }
            Problem::Clamped(clamp) => Self::BeyondLimit(clamp),
            Problem::TooManyNotes => Self::TooManyEvents,
            Problem::TooManyOrbits { most } => Self::TooManyOrbits { most },
        }
    }
}

impl Notice {
    fn repeats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Fault(fault), Self::Fault(other)) => fault.repeats(other),
            (Self::UnknownSound { name, .. }, Self::UnknownSound { name: other, .. }) => name == other,
            (Self::NoImpulse { name, .. }, Self::NoImpulse { name: other, .. }) => name == other,
            (Self::PatchFailed { origin, .. }, Self::PatchFailed { origin: other, .. }) => origin == other,
            (Self::BrokenSample { path, .. }, Self::BrokenSample { path: other, .. }) => path == other,
            (Self::SamplesAbsent { map, .. }, Self::SamplesAbsent { map: other, .. }) => map == other,
            (Self::UnknownBank { bank }, Self::UnknownBank { bank: other }) => bank == other,
            (Self::Clamped { key, .. }, Self::Clamped { key: other, .. }) => key == other,
            (Self::BeyondLimit(clamp), Self::BeyondLimit(other)) => clamp.control == other.control,
            (Self::Unplayed { key, .. }, Self::Unplayed { key: other, .. }) => key == other,
            (Self::Unreachable(place, _), Self::Unreachable(other, _)) => place == other,
            (Self::Remark(line), Self::Remark(other)) => line == other,
            _ => discriminant(self) == discriminant(other),
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fault(_) => f.write_str("A mistake in the score has cost some events. `strd check` shows where."),
            Self::UnknownSound { name, .. } => {
                let missing = Missing::sound(name);
                let outcome = missing.and_then(|missing| missing.stand_in());
                let (from, advice) = whereabouts(missing.and_then(|missing| missing.home));
                let outcome = outcome.as_deref().unwrap_or("it is silent");
                write!(f, "I don't have a sound called `{name}`{from}, so {outcome}.{advice}")
            }
            Self::PatchFailed { name, failure, .. } if name.is_empty() => {
                write!(f, "This effect {}, so it has been stopped. {}", failure.what(), failure.advice())
            }
            Self::PatchFailed { name, failure, .. } => {
                let name = name.escape_debug();
                write!(f, "The synth `{name}` {}, so its note has been stopped. {}", failure.what(), failure.advice())
            }
            Self::NoImpulse { name, .. } => write!(
                f,
                "I don't have an impulse response called `{}`, so the ordinary reverb plays. \
                 `ir` takes `hall`, `plate`, `room`, `spring` or the name of a sample.",
                name.escape_debug()
            ),
            Self::BrokenSample { path, reason } => {
                let path = path.display().to_string().replace(char::is_control, "?");
                write!(f, "I can't read `{path}` ({reason}), so it is skipped.")
            }
            Self::NoSoundFont { name } => write!(
                f,
                "No SoundFont has `{name}`, so built-in sounds stand in. For the real instruments, install one \
                 (on Debian, `sudo apt install fluid-soundfont-gm`) or name one with `--soundfont FILE`."
            ),
            Self::SamplesAbsent { map, names } => {
                let more = if names.len() > 1 { format!(" and {} more", names.len() - 1) } else { String::new() };
                let (map, name) = (map.display(), names.first().map_or("", String::as_str));
                let text =
                    format!("`{map}` lists `{name}`{more}, whose files are not in its folder, so they are skipped.");
                write!(f, "{} `strd sounds add` fetches a pack with its files.", text.replace(char::is_control, "?"))
            }
            Self::UnknownBank { bank } if let home @ Some(_) = Home::of_bank(bank) => {
                let ((from, advice), bank) = (whereabouts(home), bank.escape_debug());
                write!(f, "The bank `{bank}`{from} is missing, or lacks a sound, so the default kit stands in.{advice}")
            }
            Self::UnknownBank { bank } => write!(
                f,
                "The bank `{}` is missing, or lacks a sound, so the default kit stands in. \
                 `strd sounds` lists the banks, and `strd sounds add` fetches more.",
                bank.escape_debug()
            ),
            Self::Unplayed { key, .. } if let Some(followers) = key.control().and_then(Control::followers) => {
                write!(f, "{}, which ignores it.", followers.mismatch(key.name()))
            }
            Self::Unplayed { key, .. } => write!(f, "The built-in sound doesn't play `{key}`."),
            Self::BeyondLimit(clamp) => write!(f, "{}, so that is what plays.", clamp.sentence(clamp.control.name())),
            Self::TooManyEvents => {
                f.write_str("There are too many events to play, so some are left out. Thin the pattern.")
            }
            Self::TooManyOrbits { most } => {
                write!(f, "Only {most} orbits can be in use at once, so the rest share the first.")
            }
            Self::FellBehind => {
                f.write_str("I couldn't keep up, and skipped some events. Simplify the score, or close other programs.")
            }
            Self::NoDevice { reason } => write!(
                f,
                "No sound device ({reason}), so time is kept in silence. \
                 Connect one, or use `strd render` to make a WAV file."
            ),
            Self::DeviceLost => f.write_str("The sound device has stopped. Time is kept in silence until it is back."),
            Self::DeviceBack => f.write_str("The sound device is back."),
            Self::SentElsewhere => f.write_str("Tracks that are sent to another output are left out of this file."),
            Self::Unreachable(destination, _) => write!(f, "I can't send to `{destination}`."),
            Self::OutputDown(destination, reason) => {
                write!(f, "`{destination}` is not taking events ({reason}). The rest plays on, and I will keep trying.")
            }
            Self::OutputBack(destination) => write!(f, "`{destination}` is back."),
            Self::Clamped { key, medium, found, used } => {
                let [found, used] = [found, used].map(|number| (number * 1e4).round() / 1e4);
                write!(
                    f,
                    "Warning: `{key}` is {found}, which is out of range for `{}`, so {used} is sent.",
                    medium.key()
                )
            }
            Self::Remark(line) => f.write_str(line),
            Self::RecordingStopped => f.write_str(
                "The recording has ended early: its file or disk is full, or the sound device has changed. \
                 What it has so far is kept.",
            ),
        }
    }
}

/// What follows the name of a missing sound, and what follows the sentence.
fn whereabouts(home: Option<Home>) -> (String, String) {
    home.map(|home| (format!(" ({})", home.phrase()), format!(" {}", home.advice()))).unwrap_or_default()
}

/// Collects notices. A pattern repeats its mistakes every cycle, so each is passed on once for each score.
#[derive(Default)]
pub struct Notices {
    told: Vec<Notice>,
    fresh: Vec<Notice>,
    /// Whether this score has sent each control yet, by its index.
    controls: Vec<bool>,
}

impl Notices {
    /// Passes on a notice, unless this score has raised it already.
    pub fn once(&mut self, notice: Notice) {
        if self.told.len() < MOST_PER_SCORE && !self.told.iter().any(|told| told.repeats(&notice)) {
            self.told.push(notice.clone());
            self.fresh.push(notice);
        }
    }

    /// Passes on news that needs no check for repeats.
    pub fn always(&mut self, notice: Notice) {
        self.fresh.push(notice);
    }

    /// Whether this is the first time that the score has sent a control.
    pub(crate) fn is_new_control(&mut self, control: Control) -> bool {
        self.controls.resize(self.controls.len().max(control.index() + 1), false);
        !std::mem::replace(&mut self.controls[control.index()], true)
    }

    pub(crate) fn begin_score(&mut self) {
        self.controls.clear();
        self.told.clear();
    }

    /// Those that have come since the last call.
    pub fn drain(&mut self) -> impl Iterator<Item = Notice> {
        self.fresh.drain(..)
    }
}
