//! Plays a built-in sound in place of one that is missing.

use strd_controls::{Control, Values};

use super::{Found, Sound, general_midi};
use crate::builtin::{self, BuiltIn, Choice};
use crate::engine::source::Timbre;
use crate::known::{Home, Likeness, Missing};
use crate::problem::Problem;
use crate::samples::fold;

/// The note that SuperDirt's synths play when they are given none.
const SYNTH_ROOT: u8 = 60;

/// One sample of a built-in sound.
#[derive(Clone, Copy)]
pub enum StandIn {
    Hit { sound: BuiltIn, variant: i64, root: Option<u8> },
    Recorded { instrument: BuiltIn, key: u8, seconds: f32 },
}

impl StandIn {
    pub fn choose(self, rate: u32) -> Choice {
        match self {
            Self::Hit { sound, variant, root } => sound.choose(variant, 0.0, rate).rooted(root),
            Self::Recorded { instrument, key, seconds } => instrument.choose(0, key.into(), rate).recorded(seconds),
        }
    }
}

/// What plays an event whose sound is called `name`, and is in no folder.
pub fn find(name: &str, bank: Option<&str>, values: &Values) -> Option<Found> {
    let (missing, n) = (Missing::sound(name)?, general_midi::n(values));
    let sound = match missing.likeness {
        Likeness::Nothing | Likeness::Shelved(_) => return None,
        Likeness::Keyed(name) => Timbre::named(name).map(Sound::Wave).or(builtin::stand_in(name).map(Sound::BuiltIn))?,
        Likeness::Recorded(name, keys, seconds) => {
            let key = keys[n.rem_euclid(keys.len() as i64) as usize];
            Sound::StandIn(StandIn::Recorded { instrument: builtin::stand_in(name)?, key, seconds })
        }
        Likeness::Hits(hits) => {
            let count = hits.split(' ').count() as i64;
            let hit = hits.split(' ').nth(n.rem_euclid(count) as usize)?;
            let (drum, variant) = match hit.split_once(':') {
                Some((drum, variant)) => (drum, variant.parse().ok()?),
                None => (hit, n.div_euclid(count)),
            };
            let in_bank = bank.and_then(|bank| builtin::find(&format!("{}_{drum}", fold(bank))));
            let has_pitch = values.has(Control::NOTE) || values.has(Control::FREQ);
            let root = (has_pitch && missing.home == Some(Home::SuperDirt)).then_some(SYNTH_ROOT);
            Sound::StandIn(StandIn::Hit { sound: in_bank.or(builtin::stand_in(drum))?, variant, root })
        }
    };
    let origin = values.setting(Control::S).map_or(0, |setting| setting.origin);
    Some(Found { sound, problem: Some(Problem::UnknownSound { name: name.to_owned(), origin }) })
}
