//! Works out a steady beat from the pulses of a MIDI clock, which come with jitter.

use std::collections::VecDeque;

use strd_outputs::midi::{CLOCK, CONTINUE, SONG_POSITION, START, STOP};
use strd_scheduler::{Action, Beat, Notice, PULSES_A_CYCLE};

use crate::timebase::wall;

const MOST_PULSES: usize = 96;
/// Fewer than this say too little about the tempo.
const FEWEST_PULSES: usize = 6;
/// A pulse that is this many seconds off the line means that the tempo has changed.
const SURPRISE: f64 = 0.012;
/// After this many seconds with no pulse, the old ones are forgotten.
const LONGEST_GAP: f64 = 1.0;

#[derive(Default)]
pub struct MidiClock {
    /// The wall times of the latest pulses, whether or not the song was running.
    times: VecDeque<f64>,
    /// The number of the next pulse in the song.
    next: u64,
    /// Many clocks are already running when strd joins, and send no start.
    is_stopped: bool,
    /// Whether a pulse has come since it last started.
    is_running: bool,
    /// Whether the player is, once it has been told.
    is_playing: Option<bool>,
    jump: Option<f64>,
    is_missed: bool,
}

impl MidiClock {
    pub fn hear(&mut self, message: [u8; 3], at: f64) {
        match message {
            [CLOCK, ..] => {
                let is_surprising = self.line().is_some_and(|(last, period)| (at - last - period).abs() > SURPRISE);
                let kept = match self.times.back() {
                    Some(last) if at - last > LONGEST_GAP => 0,
                    _ if is_surprising => FEWEST_PULSES - 1,
                    _ => MOST_PULSES,
                };
                self.times.drain(..self.times.len().saturating_sub(kept));
                self.times.push_back(at);
                self.is_running = !self.is_stopped;
                self.next += u64::from(self.is_running);
            }
            [START, ..] => (self.next, self.jump, self.is_stopped, self.is_running) = (0, Some(0.0), false, false),
            [CONTINUE, ..] => self.is_stopped = false,
            [STOP, ..] => (self.is_stopped, self.is_running) = (true, false),
            [SONG_POSITION, low, high] => {
                self.next = 6 * (u64::from(high) << 7 | u64::from(low));
                (self.jump, self.is_running) = (Some(self.next as f64 / PULSES_A_CYCLE), false);
            }
            _ => {}
        }
    }

    /// The time of the last pulse and the time between two, by least squares.
    fn line(&self) -> Option<(f64, f64)> {
        let count = Some(self.times.len()).filter(|count| *count >= FEWEST_PULSES)? as f64;
        let (middle, mean) = ((count - 1.0) / 2.0, self.times.iter().sum::<f64>() / count);
        let moment: f64 =
            self.times.iter().enumerate().map(|(index, time)| (index as f64 - middle) * (time - mean)).sum();
        let period = moment / (count * (count * count - 1.0) / 12.0);
        (period > 1e-3).then_some((mean + middle * period, period))
    }

    /// At a wall time. Until there are pulses enough, the tempo is taken to be `usual`.
    pub fn beat(&self, usual: f64) -> Option<Beat> {
        let last = *self.times.back().filter(|_| self.is_running)?;
        let (seconds, cps) =
            self.line().map_or((last, usual), |(last, period)| (last, 1.0 / (period * PULSES_A_CYCLE)));
        Some(Beat { seconds, cycle: (self.next - 1) as f64 / PULSES_A_CYCLE, cps })
    }

    /// What brings the player into line with the starts, stops and jumps so far.
    pub fn take_transport(&mut self, notices: &mut Vec<Notice>) -> Vec<Action> {
        let mut tell = |line: &str| notices.push(Notice::Remark(line.to_owned()));
        if self.is_playing.is_none() && !self.is_running {
            tell("Waiting for the MIDI clock to start.");
        }
        let is_missed = self.is_running && self.times.back().is_some_and(|last| wall() > last + LONGEST_GAP);
        if is_missed && !self.is_missed {
            tell("The MIDI clock has gone quiet, so I keep its last tempo.");
        }
        let pauses = self.is_playing != Some(false) && (!self.is_running || self.jump.is_some());
        let resumes = self.is_running && (pauses || self.is_playing != Some(true));
        (self.is_playing, self.is_missed) = (Some(self.is_running), is_missed);
        [pauses.then_some(Action::Pause), self.jump.take().map(Action::Seek), resumes.then_some(Action::Resume)]
            .into_iter()
            .flatten()
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_tempo_through_jitter_and_follows_a_change() {
        let (mut clock, mut at) = (MidiClock::default(), 0.0);
        for (cps, pulses) in [(0.5, 200), (0.7, 100)] {
            for pulse in 0..pulses {
                at += 1.0 / (cps * PULSES_A_CYCLE);
                clock.hear([CLOCK, 0, 0], at + f64::from(pulse * 7 % 11) * 4e-4);
            }
            let beat = clock.beat(1.0).unwrap();
            assert!((beat.cps / cps - 1.0).abs() < 2e-3 && (beat.seconds - at - 2e-3).abs() < 1e-3, "{beat:?}");
        }
        assert_eq!(clock.beat(1.0).unwrap().cycle, 299.0 / 96.0);
    }
}
