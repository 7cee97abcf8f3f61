//! Keeps mixing within the time that there is, where the only clock is too coarse to time a voice, as an AudioWorklet's is.
//!
//! It goes by the load of the whole engine and counts every voice as equally costly. As with the budget, the tracks with
//! most voices lose their oldest, and a light track loses nothing.

use super::Engine;
use super::budget::Tally;
use super::fade::Fade;

/// Loads are shares of real time. Above the first there are too many voices, and the quota is set to give the second.
const TOO_HIGH: f64 = 0.85;
const AIM: f64 = 0.65;
/// While the load is below its aim, the quota grows by this factor with each reading.
const RECOVERY: f64 = 1.03;
/// So few voices are not what makes an engine late.
const LEAST_VOICES: f64 = 12.0;

pub struct Quota {
    voices: f64,
    /// One high reading may only mean that the system has interrupted the thread.
    last_load: f64,
    counts: Tally,
    fade: Fade,
}

impl Quota {
    pub fn new(rate: u32) -> Self {
        Self { voices: f64::INFINITY, last_load: 0.0, counts: Tally::new(), fade: Fade::quick(rate) }
    }

    /// Takes in the load of the last few hundredths of a second.
    pub fn note_load(&mut self, load: f64, engine: &Engine) {
        let lasting_load = load.min(std::mem::replace(&mut self.last_load, load));
        if lasting_load > TOO_HIGH {
            let sounding = engine.sounding.iter().filter(|voice| !voice.is_stopping()).count();
            self.voices = (sounding as f64 * AIM / lasting_load).max(LEAST_VOICES);
        } else if load < AIM {
            self.voices *= RECOVERY;
        }
    }

    /// Fades out the voices that are over the quota. Gives the channel of a track that lost some.
    pub fn enforce(&mut self, engine: &mut Engine) -> Option<u32> {
        if engine.sounding.len() as f64 <= self.voices {
            return None;
        }
        self.counts.0.clear();
        for voice in engine.sounding.iter().filter(|voice| !voice.is_stopping()) {
            *self.counts.of(voice.placement.channel) += 1.0;
        }
        let level = self.counts.level(self.voices).max(1.0);
        let mut heavy = None;
        for voice in engine.sounding.iter_mut().filter(|voice| !voice.is_stopping()) {
            let count = self.counts.of(voice.placement.channel);
            if *count > level {
                *count -= 1.0;
                heavy = Some(voice.placement.channel);
                voice.stop(self.fade);
            }
        }
        heavy
    }
}
