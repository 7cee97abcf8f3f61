//! The sounds that need no file. Each is synthesised into a sample when it is first played, so it takes every control
//! that a recording does.
//!
//! # Invariants
//! - A [`Choice`] and a rate give the same frames every time. Noise is seeded by what is being made.
//! - Every sample starts and ends at zero, has no offset, and has no partial above half its rate.
//! - Instruments are made anew for each key, so that they are in tune and never sound sped up.

mod breaks;
mod buffer;
mod drums;
mod impulses;
mod layer;
mod modes;
mod struck;
mod sustained;
pub mod tables;
#[cfg(test)]
mod tests;
mod unlisted;

use fundsp::math::midi_hz;

use crate::engine::Adsr;
use crate::engine::source::{PLAIN_ROOT, Sample, Zone};
use buffer::{Buffer, highest_hz};
use drums::{DRUMS, Kit};
use sustained::Sustained;

/// This holds all that can be heard, so a higher rate would only cost time and memory.
const HIGHEST_RATE: u32 = 48_000;
/// Notes beyond these keys are the nearest of them, played faster or slower.
const LOWEST_KEY: i16 = 12;
const HIGHEST_KEY: i16 = 120;
/// A major scale from middle C.
const ARPY_NOTES: [f64; 11] = [60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0, 74.0, 76.0, 77.0];
const BREAK_NAMES: [&str; 2] = ["loop", "breaks"];
/// A machine, its name, and the names of its bank.
const BANKS: [(Kit, &str, [&str; 2]); 2] =
    [(Kit::Tr808, "TR-808", ["rolandtr808", "tr808"]), (Kit::Tr909, "TR-909", ["rolandtr909", "tr909"])];

enum Maker {
    /// From a pitch in Hz and a rate.
    Struck(fn(f64, f64) -> Buffer),
    Sustained(&'static Sustained),
}

struct Instrument {
    name: &'static str,
    about: &'static str,
    maker: Maker,
    attack: f64,
    release: f64,
}

const fn instrument(name: &'static str, about: &'static str, maker: Maker, release: f64) -> Instrument {
    Instrument { name, about, maker, attack: 0.001, release }
}

static INSTRUMENTS: [Instrument; 14] = [
    instrument("piano", "grand piano", Maker::Struck(struck::piano), 0.12),
    instrument("epiano", "electric piano", Maker::Struck(struck::electric_piano), 0.1),
    instrument("bell", "bell that rings on", Maker::Struck(struck::bell), 1.5),
    instrument("marimba", "wooden bars and soft mallets", Maker::Struck(struck::marimba), 0.5),
    instrument("pluck", "plucked string", Maker::Struck(struck::pluck), 0.15),
    instrument("bass", "fingered electric bass", Maker::Struck(struck::bass), 0.04),
    Instrument { attack: 0.15, ..instrument("pad", "warm, wide synth pad", Maker::Sustained(&sustained::PAD), 0.5) },
    instrument("strings", "string section", Maker::Sustained(&sustained::STRINGS), 0.25),
    instrument("choir", "voices singing ah", Maker::Sustained(&sustained::CHOIR), 0.25),
    instrument("organ", "drawbar organ", Maker::Sustained(&sustained::ORGAN), 0.03),
    instrument("brass", "brass section", Maker::Sustained(&sustained::BRASS), 0.08),
    instrument("flute", "breathy flute", Maker::Sustained(&sustained::FLUTE), 0.08),
    instrument("reed", "woodwind like a clarinet", Maker::Sustained(&sustained::REED), 0.06),
    instrument("lead", "bright synth lead", Maker::Sustained(&sustained::LEAD), 0.05),
];

/// Those that a score can name, then those that only stand in.
fn instruments() -> impl Iterator<Item = &'static Instrument> {
    INSTRUMENTS.iter().chain(unlisted::all().iter().map(|(instrument, _)| instrument))
}

/// What a name stands for. The numbers are places in this module's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BuiltIn {
    Drum(Kit, usize),
    Instrument(usize),
    Arpy,
    Break,
    /// Only `ir` can name one.
    Impulse(usize),
}

/// One sample of a sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    sound: BuiltIn,
    /// An instrument's key, or any other sound's variant.
    index: usize,
    rate: u32,
    form: Form,
}

/// How a sample answers to the note and length of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    Own,
    /// It plays unchanged at this note.
    Rooted(u8),
    /// It is a recording of one note, with no key of its own.
    Recorded {
        milliseconds: u16,
    },
}

pub struct Listing {
    pub name: String,
    pub variants: usize,
    pub about: String,
}

/// The sound with this name, which is in lower case. A drum in a bank is `bank_drum`.
pub fn find(name: &str) -> Option<BuiltIn> {
    let drum = |kit, name| DRUMS.iter().position(|drum| drum.name == name).map(|index| BuiltIn::Drum(kit, index));
    match name.split_once('_') {
        Some((bank, name)) => drum(BANKS.iter().find(|(.., names)| names.contains(&bank))?.0, name),
        None if name == "arpy" => Some(BuiltIn::Arpy),
        None if BREAK_NAMES.contains(&name) => Some(BuiltIn::Break),
        None => drum(Kit::Default, name)
            .or_else(|| INSTRUMENTS.iter().position(|instrument| instrument.name == name).map(BuiltIn::Instrument)),
    }
}

/// The impulse response with this name, which is in lower case.
pub fn impulse(name: &str) -> Option<BuiltIn> {
    impulses::find(name).map(BuiltIn::Impulse)
}

/// As [`find`], but it also knows the sounds that only stand in.
pub fn stand_in(name: &str) -> Option<BuiltIn> {
    find(name).or_else(|| instruments().position(|each| each.name == name).map(BuiltIn::Instrument))
}

/// The sound made for a General MIDI instrument, such as `gm_timpani`, if it has a closer one than its family's.
pub fn made_for(general_midi: &str) -> Option<BuiltIn> {
    let name = general_midi.strip_prefix("gm_")?;
    let index = unlisted::all().iter().position(|(_, names)| names.split(' ').any(|each| each == name))?;
    Some(BuiltIn::Instrument(INSTRUMENTS.len() + index))
}

/// What to call a sound that only stands in, since its name would mean nothing in a score.
pub fn unlisted_about(name: &str) -> Option<&'static str> {
    unlisted::all().iter().find(|(each, _)| each.name == name).map(|(each, _)| each.about)
}

/// Every name that [`find`] knows. Nothing is synthesised.
pub fn catalogue() -> Vec<Listing> {
    let mut names: Vec<(String, String)> = DRUMS.iter().map(|drum| (drum.name.into(), drum.about.into())).collect();
    names.extend(INSTRUMENTS.iter().map(|instrument| (instrument.name.into(), instrument.about.into())));
    names.push(("arpy".into(), "short synth notes, up a major scale".into()));
    names.extend(BREAK_NAMES.map(|name| (name.into(), "one bar of funk drums, to chop".into())));
    for (_, machine, banks) in BANKS {
        for (bank, drum) in banks.iter().flat_map(|bank| DRUMS.iter().map(move |drum| (bank, drum))) {
            names.push((format!("{bank}_{}", drum.name), format!("{} in the manner of the {machine}", drum.about)));
        }
    }
    let listing = |(name, about): (String, String)| Some(Listing { variants: find(&name)?.variants(), name, about });
    names.into_iter().filter_map(listing).collect()
}

impl BuiltIn {
    fn variants(self) -> usize {
        match self {
            Self::Drum(..) => drums::VARIANTS,
            Self::Instrument(_) | Self::Impulse(_) => 1,
            Self::Arpy => ARPY_NOTES.len(),
            Self::Break => breaks::BREAKS.len(),
        }
    }

    /// The sample that plays an event: by its `note` on an instrument, and otherwise by its `n`, which wraps round.
    pub fn choose(self, n: i64, note: f64, rate: u32) -> Choice {
        let rate = rate.min(HIGHEST_RATE);
        let index = if let Self::Instrument(_) = self {
            let nearest = (note.round() as i16).clamp(LOWEST_KEY, HIGHEST_KEY);
            let fits = |key: &i16| midi_hz(f64::from(*key)) < highest_hz(rate.into());
            (LOWEST_KEY..=nearest).rfind(fits).unwrap_or(LOWEST_KEY) as usize
        } else {
            n.rem_euclid(self.variants() as i64) as usize
        };
        Choice { sound: self, index, rate, form: Form::Own }
    }
}

impl Choice {
    /// Has a hit play unchanged at `root`, if there is one.
    pub fn rooted(self, root: Option<u8>) -> Self {
        Self { form: root.map_or(self.form, Form::Rooted), ..self }
    }

    /// Makes an instrument's note into a plain sample of this length, as if it had been recorded.
    pub fn recorded(self, seconds: f32) -> Self {
        Self { form: Form::Recorded { milliseconds: (seconds * 1000.0) as u16 }, ..self }
    }

    /// Synthesises it, which takes some milliseconds.
    pub fn make(self) -> Zone {
        let rate = f64::from(self.rate);
        let plain = |buffer: Buffer| {
            let sample = Sample { left: buffer.left.into(), right: buffer.right.map(Into::into), rate: self.rate };
            let root = if let Form::Rooted(root) = self.form { root.into() } else { PLAIN_ROOT };
            Zone { root, sustain_loop: buffer.repeat, ..Zone::plain(sample) }
        };
        match self.sound {
            BuiltIn::Drum(kit, drum) => plain(DRUMS[drum].render(kit, self.index, rate)),
            BuiltIn::Arpy => plain(struck::arpy(midi_hz(ARPY_NOTES[self.index]), rate)),
            BuiltIn::Break => plain(breaks::render(self.index, rate)),
            BuiltIn::Impulse(impulse) => plain(impulses::render(impulse, rate)),
            BuiltIn::Instrument(instrument) => {
                let Instrument { maker, attack, release, .. } =
                    instruments().nth(instrument).unwrap_or(&INSTRUMENTS[0]);
                let root = self.index as f64;
                let buffer = match maker {
                    Maker::Struck(strike) => strike(midi_hz(root), rate),
                    Maker::Sustained(sustained) => sustained.render(midi_hz(root), rate),
                };
                if let Form::Recorded { milliseconds } = self.form {
                    return plain(buffer.lasting(f64::from(milliseconds) / 1000.0, rate));
                }
                let envelope = Adsr { attack: *attack, decay: 0.001, sustain: 1.0, release: *release };
                let is_mono_when_panned = matches!(maker, Maker::Struck(_));
                Zone {
                    root,
                    envelope: Some(envelope),
                    held: true,
                    follows_touch: true,
                    is_mono_when_panned,
                    ..plain(buffer)
                }
            }
        }
    }
}
