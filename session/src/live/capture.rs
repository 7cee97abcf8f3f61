//! Keeps what is played: keys and tracks as notation, and the microphone as a loop.

use serde::{Deserialize, Serialize};
use strd_scheduler::{KeyMessage, Touch, tempo};
use strd_vm::{Context, Ratio, Span};

use super::player::Player;
use super::update::Update;
use super::{Lights, Session};
use crate::notation::{self, Note};

const MOST_CYCLES: u32 = 32;
const FINEST_GRID: u32 = 96;
const MOST_NOTES: usize = 2048;
const LONGEST_LOOP_SECONDS: f64 = 120.0;
const LONGEST_NAME: usize = 40;

/// What to keep.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "from", rename_all = "snake_case")]
pub enum Capture {
    /// What is played on a keyboard, from the next cycle.
    Keys {
        /// How many cycles.
        cycles: u32,
        /// The steps in each, to the nearest of which a note is moved.
        grid: u32,
    },
    /// What the microphone hears, from the next cycle.
    Mic {
        /// How many cycles.
        cycles: u32,
        /// What to call the sample.
        name: String,
    },
    /// The last whole cycle of a track.
    Track {
        /// As [`super::TrackStatus::name`].
        name: String,
    },
}

pub(super) struct Capturing {
    what: Capture,
    cycles: [f64; 2],
    /// Each key, with the cycles at which it went down and came up.
    presses: Vec<(u8, f64, Option<f64>)>,
}

impl<P: Player> Session<P> {
    pub(super) fn capture(&mut self, what: Capture) {
        let outcome = match &what {
            Capture::Track { name } => self.last_cycle_of(name).map(|code| Update::Captured { code }),
            Capture::Keys { cycles, .. } | Capture::Mic { cycles, .. } => self.begin_capture(*cycles, what),
        };
        match outcome {
            Ok(update) => self.updates.push(update),
            Err(reason) => self.decline(&reason),
        }
    }

    fn begin_capture(&mut self, count: u32, what: Capture) -> Result<Update, String> {
        let (now, cps) = (self.player.now(), self.player.tempo().unwrap_or_else(|| tempo(&self.score)));
        let cycles = [0, count].map(|count| now.cycle.floor() + 1.0 + f64::from(count));
        let seconds = cycles.map(|cycle| now.seconds + (cycle - now.cycle) / cps);
        let sample = if let Capture::Mic { name, .. } = &what { Some(name.to_lowercase()) } else { None };
        let is_plain = |name: &str| {
            name.len() <= LONGEST_NAME
                && name.starts_with(char::is_alphabetic)
                && name.chars().all(char::is_alphanumeric)
        };
        let flaw = match (&what, &sample) {
            _ if self.status.tracks.is_empty() || self.lights.is_paused || self.is_stopped => {
                "Play something first, so that there is a beat to keep to".to_owned()
            }
            _ if !(1..=MOST_CYCLES).contains(&count) => format!("A capture takes from 1 to {MOST_CYCLES} cycles"),
            (Capture::Keys { grid, .. }, _) if !(1..=FINEST_GRID).contains(grid) => {
                format!("A grid has from 1 to {FINEST_GRID} steps")
            }
            (_, Some(name)) if !is_plain(name) => "Name the sample with one short word, such as `voice`".to_owned(),
            (_, Some(name)) if strd_lang::Sounds::has(&self.sounds(), name, None) => {
                format!("There is a sound called `{name}` already")
            }
            (_, Some(_)) if seconds[1] - seconds[0] > LONGEST_LOOP_SECONDS => {
                format!("A loop lasts at most {LONGEST_LOOP_SECONDS} seconds")
            }
            _ => {
                self.capturing = Some(Capturing { what, cycles, presses: Vec::new() });
                return Ok(Update::Capturing { cycles, seconds, sample });
            }
        };
        Err(flaw)
    }

    pub(super) fn note_key(&mut self, message: &KeyMessage, cycle: f64) {
        let (Some(Capturing { presses, .. }), Some(touch)) = (&mut self.capturing, message.touch()) else { return };
        for (key, _, up) in presses.iter_mut() {
            if matches!(touch, Touch::Up(own) | Touch::Down(own, _) if own == *key) || touch == Touch::AllUp {
                up.get_or_insert(cycle);
            }
        }
        if let (Touch::Down(key, _), true) = (touch, presses.len() < MOST_NOTES) {
            presses.push((key, cycle, None));
        }
    }

    pub(super) fn finish_capture(&mut self, cycle: f64) {
        // A jump back ends it too.
        let is_over = |it: &mut Capturing| cycle >= it.cycles[1] || cycle < it.cycles[0] - 1.5;
        let Some(Capturing { what, cycles: [first, end], presses }) = self.capturing.take_if(is_over) else { return };
        let code = match what {
            Capture::Keys { cycles, grid } => {
                let step = |cycle: f64| ((cycle.min(end) - first) * f64::from(grid)).round() as i64;
                let on_grid = presses.into_iter().filter_map(|(key, down, up)| {
                    let start = u32::try_from(step(down)).ok().filter(|start| *start < cycles * grid)?;
                    let length = (step(up.unwrap_or(end)) - step(down)).max(1) as u32;
                    Some(Note { start, length, word: notation::note_name(key) })
                });
                let notes = Vec::from_iter(on_grid);
                if notes.is_empty() {
                    return self.decline("I heard no keys. A track with `midikeys` must be playing");
                }
                notation::in_place(format!("note {}", notation::phrase(notes, cycles, grid)), first, cycles)
            }
            Capture::Mic { cycles, name } => {
                notation::in_place(format!("s [{}] # loopAt {cycles}", name.to_lowercase()), first, cycles)
            }
            Capture::Track { .. } => return,
        };
        self.updates.push(Update::Captured { code });
    }

    fn last_cycle_of(&self, name: &str) -> Result<String, String> {
        let track = self.status.tracks.iter().find(|track| track.name == name);
        let channel = track.ok_or_else(|| format!("There is no track called `{name:.40}`"))?.channel;
        let cycle = Ratio::whole((self.player.now().cycle.floor() as i64 - 1).max(0));
        let (mut context, mut haps) = (Context::default(), Vec::new());
        context.effort = Lights::EFFORT;
        self.lights.timeline.onsets(&Span::cycle(cycle.clone()), &mut context, &mut haps);
        haps.retain(|hap| hap.track == channel && hap.controls().is_some());
        match haps.len() {
            0 => Err(format!("`{name}` played nothing in the last cycle")),
            1..=MOST_NOTES => Ok(notation::of_events(&haps, &cycle)),
            _ => Err(format!("I can write down at most {MOST_NOTES} events")),
        }
    }
}
