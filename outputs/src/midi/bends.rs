//! Reaches pitches between the keys. A bend moves a whole channel, so notes that need different ones cannot share it.

use super::messages::{CHANNELS, bend_message};

/// How far a full bend goes on a General MIDI instrument, in semitones.
const RANGE: f64 = 2.0;

#[derive(Clone, Copy, Default)]
struct Channel {
    /// In cents.
    bend: i8,
    /// When the last of its notes ends.
    busy_until: f64,
}

/// What each channel has been bent to.
#[derive(Default)]
pub struct Bends([Channel; CHANNELS as usize]);

impl Bends {
    /// The channel for a note that is so many cents off its key, and the message that bends it there if it needs one.
    /// It is `home`, unless that is sounding with another bend and one of `others` is not.
    pub fn place(&mut self, cents: i8, (start, end): (f64, f64), home: u8, others: &[u8]) -> (u8, Option<Vec<u8>>) {
        let suits = |number: &&u8| {
            let channel = self.0[usize::from(**number)];
            channel.bend == cents || channel.busy_until <= start
        };
        let number = *[home].iter().chain(others).find(suits).unwrap_or(&home);
        let channel = &mut self.0[usize::from(number)];
        let message = (channel.bend != cents).then(|| bend_message(f64::from(cents) / 100.0 / RANGE, number));
        *channel = Channel { bend: cents, busy_until: channel.busy_until.max(end) };
        (number, message)
    }

    /// The messages that leave every channel straight.
    pub fn straighten(&mut self) -> Vec<Vec<u8>> {
        let bent = (0..).zip(std::mem::take(&mut self.0)).filter(|(_, channel)| channel.bend != 0);
        bent.map(|(number, _)| bend_message(0.0, number)).collect()
    }
}
