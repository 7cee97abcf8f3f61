//! The music of a room, where each player has a pane.
//!
//! A pane that is played becomes a *part*: text that can stand in one score with all the others. Everyone plays that one
//! score by the room's clock, and patterns are pure, so everyone hears the same events. Nothing here knows of a network.

mod journal;
mod part;

use serde::{Deserialize, Serialize};

pub use self::journal::RoomJournal;
pub use self::part::{Accepted, SHARED_FILE, accept};

/// The pane whose names every other can use. It comes first in the score.
pub const SHARED_PANE: u32 = 0;
/// An edit lands on the first whole cycle that is at least this many seconds away.
const NOTICE_SECONDS: f64 = 0.3;
/// One that is in force and two that wait, which is as many as the fastest tempo has room for.
const VERSIONS_KEPT: usize = 3;

/// What one pane plays, from a cycle on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// Whose it is.
    pub pane: u32,
    /// As [`accept`] gave it.
    pub code: String,
    /// A whole cycle.
    pub lands: f64,
}

/// A tempo, from a cycle on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pulse {
    /// When that cycle begins, on the room's clock.
    pub seconds: f64,
    /// A whole cycle.
    pub cycle: f64,
    /// Cycles a second.
    pub cps: f64,
}

/// All that is playing in a room, or waiting to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RoomMusic {
    /// In the order in which they were played.
    pub parts: Vec<Part>,
    /// In order of time.
    pub pulses: Vec<Pulse>,
    /// Readings of the room's clock: when one was asked for, what it said, and when that arrived. The first and the last
    /// are seconds of the player's own, as they are heard.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<[f64; 3]>,
}

impl RoomMusic {
    /// Silence, whose cycle 0 is at second 0.
    pub fn new() -> Self {
        let cps = strd_vm::Context::default_tempo().to_f64();
        Self { pulses: vec![Pulse { seconds: 0.0, cycle: 0.0, cps }], ..Self::default() }
    }

    /// What to add to the player's seconds to have the room's. Delays only add, so the quickest way there and the quickest
    /// way back are the truest.
    pub(crate) fn clock_offset(&self) -> Option<f64> {
        let there = self.readings.iter().map(|[asked, room, _]| room - asked).reduce(f64::min)?;
        let back = self.readings.iter().map(|[_, room, arrived]| room - arrived).reduce(f64::max)?;
        Some((there + back) / 2.0)
    }

    pub(crate) fn pulse_at(&self, seconds: f64) -> Option<Pulse> {
        self.pulses.iter().rfind(|pulse| pulse.seconds <= seconds).or(self.pulses.first()).copied()
    }

    fn pulse_of(&self, cycle: f64) -> Option<Pulse> {
        self.pulses.iter().rfind(|pulse| pulse.cycle <= cycle).or(self.pulses.first()).copied()
    }

    /// Where the music is at a second of the room's clock.
    pub fn cycle_at(&self, seconds: f64) -> f64 {
        self.pulse_at(seconds).map_or(0.0, |pulse| pulse.cycle + (seconds - pulse.seconds) * pulse.cps)
    }

    fn seconds_at(&self, cycle: f64) -> f64 {
        self.pulse_of(cycle).map_or(0.0, |pulse| pulse.seconds + (cycle - pulse.cycle) / pulse.cps)
    }

    /// Has a pane play some code, and perhaps set the tempo, from the next cycle that everyone can be told of.
    pub fn play(&mut self, pane: u32, code: String, cps: Option<f64>, seconds: f64) -> Part {
        let part = Part { pane, code, lands: self.cycle_at(seconds + NOTICE_SECONDS).ceil() };
        if let Some(cps) = cps {
            let pulse = Pulse { seconds: self.seconds_at(part.lands), cycle: part.lands, cps };
            self.pulses.retain(|old| old.cycle < pulse.cycle);
            self.pulses.drain(..self.pulses.len().saturating_sub(VERSIONS_KEPT - 1));
            self.pulses.push(pulse);
        }
        self.add(part.clone());
        part
    }

    /// Forgets those of its pane that no longer matter.
    fn add(&mut self, part: Part) {
        self.parts.retain(|old| old.pane != part.pane || old.lands < part.lands);
        let own = Vec::from_iter((0..self.parts.len()).filter(|place| self.parts[*place].pane == part.pane));
        if own.len() >= VERSIONS_KEPT {
            self.parts.remove(own[0]);
        }
        self.parts.push(part);
    }

    /// The one score that plays in a cycle.
    pub fn score_at(&self, cycle: f64) -> String {
        let landed = self.parts.iter().filter(|part| part.lands <= cycle).map(|part| (part.pane, part.code.as_str()));
        let tempo = self.pulse_of(cycle).map(|pulse| format!("setcps {}\n", pulse.cps)).unwrap_or_default();
        tempo + &String::from_iter(std::collections::BTreeMap::from_iter(landed).into_values())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_agree_within_5_ms_through_50_ms_of_delay_and_20_of_jitter() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..1000 {
            let offset = rng.f64() * 1000.0;
            let reading = |number: u32| {
                let [there, back] = [(); 2].map(|()| 0.03 + 0.04 * rng.f64());
                let asked = f64::from(number) / 4.0;
                [asked, asked + there + offset, asked + there + back]
            };
            let music = RoomMusic { readings: (0..64).map(reading).collect(), ..RoomMusic::new() };
            assert!((music.clock_offset().unwrap() - offset).abs() < 0.005);
        }
    }

    #[test]
    fn a_part_and_its_tempo_land_on_a_whole_cycle_that_everyone_can_be_told_of() {
        let mut music = RoomMusic::new();
        assert_eq!(music.play(2, "a: s bd\n".into(), None, 1.6).lands, 1.0);
        assert_eq!(music.play(1, "b: s sd\n".into(), Some(2.0), 1.8).lands, 2.0);
        assert_eq!(
            [1.0, 2.0].map(|cycle| music.score_at(cycle)),
            ["setcps 0.5\na: s bd\n", "setcps 2\nb: s sd\na: s bd\n"]
        );
        assert_eq!([3.0, 5.0].map(|seconds| music.cycle_at(seconds)), [1.5, 4.0]);
    }
}
