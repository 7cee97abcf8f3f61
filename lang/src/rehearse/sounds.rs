//! The sounds that a score may name, and which of them a wrong name was meant to be.

use strd_vm::{Destination, Unreachable};

use super::instruments;
use crate::UnreadSound;
use crate::suggest::nearest;
use crate::synonyms::{EVERYDAY_SOUNDS, meant_by};

/// What a player knows of a sound or a bank that it lacks, in its own words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Absence {
    /// Where it is from, to follow its name: "from the pack `vcsl`".
    pub home: Option<String>,
    /// A sentence on how to get it.
    pub advice: Option<String>,
    /// What is heard instead, to follow "so": "`bd` stands in".
    pub stand_in: Option<String>,
}

/// What the player can play. Names are asked for in lower case.
pub trait Sounds {
    /// Every name that `s` accepts. A sound in a bank is `bank_sound`.
    fn names(&self) -> Vec<&str>;

    /// Whether an event with this `s` and `bank` is heard. While there are no banks, `bank` changes nothing.
    fn has(&self, name: &str, bank: Option<&str>) -> bool {
        let names = self.names();
        match bank.filter(|_| names.iter().any(|each| each.contains('_'))) {
            Some(bank) => names.contains(&format!("{bank}_{name}").as_str()),
            None => names.contains(&name),
        }
    }

    /// Whether the bank itself has a sound. If it lacks one that [`Self::has`] finds, the default kit stands in.
    fn is_in_bank(&self, _name: &str, _bank: &str) -> bool {
        true
    }

    /// Whether `ir` can play this name.
    fn has_impulse(&self, _name: &str) -> bool {
        true
    }

    /// What is known of a sound that [`Self::has`] does not find.
    fn missing_sound(&self, _name: &str) -> Absence {
        Absence::default()
    }

    /// What is known of a bank that has no sounds here.
    fn missing_bank(&self, _bank: &str) -> Absence {
        Absence::default()
    }

    /// Whether a sound is played by its notes, so that `n` picks nothing that a tune could be made of.
    fn is_instrument(&self, name: &str) -> bool {
        SYNTHS.contains(&name)
    }

    /// The file that an event with this `s` and `bank` would play, if it could be read.
    fn unread(&self, _name: &str, _bank: Option<&str>) -> Option<UnreadSound> {
        None
    }

    /// Where the events go that name no output, if not to the built-in sound.
    fn usual_destinations(&self) -> &[Destination] {
        &[]
    }

    /// Whether events can be sent there. Only a player can tell.
    fn reach(&self, _: &Destination) -> Result<(), Unreachable> {
        Ok(())
    }
}

impl Sounds for [String] {
    fn names(&self) -> Vec<&str> {
        self.iter().map(String::as_str).collect()
    }
}

impl Sounds for Vec<String> {
    fn names(&self) -> Vec<&str> {
        self[..].names()
    }
}

impl<const N: usize> Sounds for [String; N] {
    fn names(&self) -> Vec<&str> {
        self[..].names()
    }
}

impl<T: Sounds + ?Sized> Sounds for &T {
    fn names(&self) -> Vec<&str> {
        (**self).names()
    }

    fn has(&self, name: &str, bank: Option<&str>) -> bool {
        (**self).has(name, bank)
    }

    fn is_in_bank(&self, name: &str, bank: &str) -> bool {
        (**self).is_in_bank(name, bank)
    }

    fn has_impulse(&self, name: &str) -> bool {
        (**self).has_impulse(name)
    }

    fn missing_sound(&self, name: &str) -> Absence {
        (**self).missing_sound(name)
    }

    fn missing_bank(&self, bank: &str) -> Absence {
        (**self).missing_bank(bank)
    }

    fn is_instrument(&self, name: &str) -> bool {
        (**self).is_instrument(name)
    }

    fn unread(&self, name: &str, bank: Option<&str>) -> Option<UnreadSound> {
        (**self).unread(name, bank)
    }

    fn usual_destinations(&self) -> &[Destination] {
        (**self).usual_destinations()
    }

    fn reach(&self, destination: &Destination) -> Result<(), Unreachable> {
        (**self).reach(destination)
    }
}

/// The usual short name of a sound, and what people call it.
pub const EVERYDAY_NAMES: [(&str, &str); 15] = [
    ("bd", "kick kicks kickdrum bassdrum bass_drum drum boom kd bd_haus drum_heavy_kick"),
    ("sd", "snare snares snaredrum snare_drum sn snr drum_snare_hard"),
    ("hh", "hihat hihats hi-hat hi_hat highhat hat hats closedhat ch hc drum_cymbal_closed"),
    ("oh", "openhat openhihat ho drum_cymbal_open"),
    ("cp", "clap claps handclap clp"),
    ("rim", "rimshot sidestick rs"),
    ("cr", "crash cymbal"),
    ("rd", "ride"),
    ("cb", "cowbell"),
    ("lt", "lowtom floortom"),
    ("mt", "tom toms midtom"),
    ("ht", "hightom hitom"),
    ("sine", "sinewave beep"),
    ("sawtooth", "sawwave synth"),
    ("square", "squarewave chiptune"),
];

/// The synths, for which `n` picks no sample.
const SYNTHS: [&str; 10] = ["sine", "sin", "triangle", "tri", "square", "sqr", "sawtooth", "saw", "supersaw", "pulse"];

/// The sound that has this name, or that people call by it. `name` is in lower case.
pub(crate) fn sound_called<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let everyday = EVERYDAY_NAMES.iter().find(|(_, names)| names.split(' ').any(|each| each == name));
    let mut meant = [name]
        .into_iter()
        .chain(everyday.map(|(sound, _)| *sound))
        .chain(meant_by(EVERYDAY_SOUNDS, name).map(|it| -> &str { it }));
    meant
        .find_map(|sound| known.iter().copied().find(|each| *each == sound))
        .or_else(|| instruments::called(name, known))
}

/// What to write in place of `name`, which is in lower case.
pub(super) fn meant(name: &str, known: &[&str]) -> Option<String> {
    let everyday = EVERYDAY_NAMES.iter().filter(|(sound, _)| known.contains(sound));
    let everyday: Vec<_> =
        everyday.flat_map(|(sound, names)| names.split(' ').map(move |each| (each, *sound))).collect();
    let sound_called = |name: &str| everyday.iter().find(|(each, _)| *each == name).map(|(_, sound)| *sound);
    let stem = name.trim_end_matches(|each: char| each.is_ascii_digit());
    if stem != name && known.contains(&stem) {
        return Some(format!("{stem}:{}", &name[stem.len()..]));
    }
    // A real drum that is missing is not a slip, however like another its name is.
    if EVERYDAY_NAMES.iter().any(|(sound, _)| *sound == name) {
        return None;
    }
    let backwards: String = name.chars().rev().collect();
    let long_names = everyday.iter().map(|(each, _)| *each).filter(|each| each.len() > 3);
    let found = sound_called(name)
        .or_else(|| known.iter().copied().find(|each| each.len() == 2 && *each == backwards))
        .or_else(|| instruments::called(name, known))
        .or_else(|| nearest(name, known.iter().copied()))
        .or_else(|| nearest(name, long_names).and_then(sound_called))
        .or_else(|| instruments::resembled(name, known));
    found.map(str::to_owned)
}
