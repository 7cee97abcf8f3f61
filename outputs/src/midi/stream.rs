//! The bytes that go to one MIDI port. It keeps track of its notes, so that every one that starts is ended.

use super::bends::Bends;
use super::messages::{
    CLOCK, CONTINUE, MidiMessages, NOTE_OFF, NOTE_ON, RELEASE_VELOCITY, SONG_POSITION, START, STOP, halves,
    melodic_channels,
};

/// A song position counts sixteenth notes.
const PULSES_A_STEP: u64 = 6;
/// Some instruments miss a note that is shorter than this many seconds.
const SHORTEST_NOTE: f64 = 0.001;
/// A note that ends as another starts may be due a rounding error later.
const ROUNDING: f64 = 1e-4;

struct Sounding {
    channel: u8,
    key: u8,
    track: u32,
    ends: f64,
}

/// Each method gives the messages to send, in order.
#[derive(Default)]
pub struct MidiStream {
    notes: Vec<Sounding>,
    bends: Bends,
    /// While the clock runs.
    next_pulse: Option<u64>,
}

impl MidiStream {
    /// Plays an event of a track at the second `at`.
    pub fn play(&mut self, messages: &MidiMessages, track: u32, at: f64) -> Vec<Vec<u8>> {
        let mut channel = messages.channel.unwrap_or(0);
        let mut sent = self.end_notes_due(at + ROUNDING);
        if let Some((note, cents)) = messages.note.and_then(|note| Some((note, note.cents?))) {
            let others = Vec::from_iter(melodic_channels().filter(|_| messages.channel.is_none()));
            let (placed, bend) = self.bends.place(cents, (at + ROUNDING, at + note.seconds), channel, &others);
            channel = placed;
            sent.extend(bend);
        }
        sent.extend(messages.settings_on(channel));
        if let Some(note) = messages.note {
            sent.extend(self.end_notes(|old| (old.channel, old.key) == (channel, note.key)));
            self.notes.push(Sounding { channel, key: note.key, track, ends: at + note.seconds.max(SHORTEST_NOTE) });
            sent.push(vec![NOTE_ON | channel, note.key, note.velocity]);
        }
        sent
    }

    /// After a start or a jump, the receiver is told where the music is, at the next place that MIDI can name.
    pub fn pulse(&mut self, number: u64) -> Vec<Vec<u8>> {
        let mut sent = Vec::new();
        if self.next_pulse != Some(number) {
            sent = self.stop_clock();
            let [high, low] = halves((number / PULSES_A_STEP % (1 << 14)) as u16);
            match number {
                0 => sent.push(vec![START]),
                _ if number.is_multiple_of(PULSES_A_STEP) => {
                    sent.extend([vec![SONG_POSITION, low, high], vec![CONTINUE]])
                }
                _ => return sent,
            }
        }
        self.next_pulse = Some(number + 1);
        sent.push(vec![CLOCK]);
        sent
    }

    /// Ends the notes of a track. With none, it ends them all and stops the clock.
    pub fn cut(&mut self, track: Option<u32>) -> Vec<Vec<u8>> {
        match track {
            Some(track) => self.end_notes(|note| note.track == track),
            None => [self.hush(), self.stop_clock()].concat(),
        }
    }

    /// Ends every note.
    pub fn hush(&mut self) -> Vec<Vec<u8>> {
        [self.end_notes(|_| true), self.bends.straighten()].concat()
    }

    /// When the next note ends.
    pub fn next_due(&self) -> Option<f64> {
        self.notes.iter().map(|note| note.ends).reduce(f64::min)
    }

    pub fn end_notes_due(&mut self, now: f64) -> Vec<Vec<u8>> {
        self.end_notes(|note| note.ends <= now)
    }

    fn end_notes(&mut self, ends: impl Fn(&Sounding) -> bool) -> Vec<Vec<u8>> {
        let ended = self.notes.extract_if(.., |note| ends(note));
        ended.map(|note| vec![NOTE_OFF | note.channel, note.key, RELEASE_VELOCITY]).collect()
    }

    fn stop_clock(&mut self) -> Vec<Vec<u8>> {
        Vec::from_iter(self.next_pulse.take().map(|_| vec![STOP]))
    }
}
