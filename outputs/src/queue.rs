//! Times the messages of every port, for a host that can only hand them over a moment ahead, as a page must.

use std::collections::HashMap;

use serde::Serialize;
use strd_controls::Fade;
use strd_scheduler::{Event, Notice, Notices, Output, earliest_nudge};
use strd_vm::{Destination, Unreachable};

use crate::midi::MidiStream;
use crate::{Item, Message, Settings, osc};

/// Seconds that are left for a slow query.
const SLACK: f64 = 0.15;
/// An event that is later than this many seconds is dropped, not sent in a rush.
const LATEST: f64 = 0.25;
const MOST_WAITING: usize = 16_384;

/// Gives the whole name of the port that a destination means.
type FindPort = Box<dyn Fn(&Destination) -> Result<String, Unreachable>>;

/// A message that can no longer be taken back.
#[derive(Debug, PartialEq, Serialize)]
pub struct Due {
    /// The whole name of its port, or its address.
    pub port: String,
    /// When it is to take effect, on the scheduler's clock.
    pub seconds: f64,
    #[serde(flatten)]
    pub payload: Payload,
}

#[derive(Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Payload {
    Midi(Vec<u8>),
    Serial(Vec<u8>),
    Osc(Vec<osc::Argument>),
}

/// An [`Output`] for MIDI, serial and OSC.
pub struct PortQueue {
    pub settings: Settings,
    /// The whole names of the MIDI ports that are sent the clock.
    pub clocked: Vec<String>,
    find_port: FindPort,
    /// Each with its port.
    waiting: Vec<(String, Message)>,
    midi: HashMap<String, MidiStream>,
    /// The second up to which messages have been handed over.
    taken_until: f64,
    /// Whether any port has been sent anything since the last hush.
    is_in_use: bool,
    due: Vec<Due>,
}

impl PortQueue {
    /// How many seconds before its time a message is handed over.
    pub const AHEAD: f64 = osc::LEAD;

    pub fn new(find_port: impl Fn(&Destination) -> Result<String, Unreachable> + 'static) -> Self {
        Self {
            settings: Settings::default(),
            clocked: Vec::new(),
            find_port: Box::new(find_port),
            waiting: Vec::new(),
            midi: HashMap::new(),
            taken_until: 0.0,
            is_in_use: false,
            due: Vec::new(),
        }
    }

    /// What must be on its way by the second `now`, in order.
    pub fn take_due(&mut self, now: f64) -> Vec<Due> {
        let until = now + Self::AHEAD;
        let mut ready = Vec::from_iter(self.waiting.extract_if(.., |(_, message)| message.seconds <= until));
        ready.sort_by(|(_, a), (_, b)| a.seconds.total_cmp(&b.seconds));
        for (port, message) in ready {
            self.end_notes_until(message.seconds);
            if message.seconds > now - LATEST || matches!(message.item, Item::Cut(_)) {
                self.hand_over(port, message);
            }
        }
        self.end_notes_until(until);
        self.taken_until = until;
        std::mem::take(&mut self.due)
    }

    fn hand_over(&mut self, port: String, Message { seconds, channel, item, .. }: Message) {
        let mut midi = |make: &dyn Fn(&mut MidiStream) -> Vec<Vec<u8>>| {
            make(self.midi.entry(port.clone()).or_default()).into_iter().map(Payload::Midi).collect()
        };
        let payloads = match item {
            Item::Midi(messages) => midi(&|stream| stream.play(&messages, channel, seconds)),
            Item::Pulse(number) => midi(&|stream| stream.pulse(number)),
            Item::Cut(track) => midi(&|stream| stream.cut(track)),
            Item::Osc(arguments) => vec![Payload::Osc(arguments)],
            Item::Bytes(bytes) => vec![Payload::Serial(bytes)],
            Item::Csound(_) => Vec::new(),
        };
        self.due.extend(payloads.into_iter().map(|payload| Due { port: port.clone(), seconds, payload }));
    }

    fn end_notes_until(&mut self, until: f64) {
        for (port, stream) in &mut self.midi {
            while let Some(seconds) = stream.next_due().filter(|seconds| *seconds <= until) {
                self.due.extend(midi_due(port, seconds, stream.end_notes_due(seconds)));
            }
        }
    }

    fn add(&mut self, port: String, message: Message) -> bool {
        let has_room = self.waiting.len() < MOST_WAITING;
        if has_room {
            self.waiting.push((port, message));
            self.is_in_use = true;
        }
        has_room
    }
}

fn midi_due(port: &str, seconds: f64, messages: Vec<Vec<u8>>) -> impl Iterator<Item = Due> {
    messages.into_iter().map(move |bytes| Due { port: port.to_owned(), seconds, payload: Payload::Midi(bytes) })
}

impl Output for PortQueue {
    fn send(&mut self, event: &Event, notices: &mut Notices) {
        for (destination, _) in Destination::all(event.controls, &[]) {
            match (self.find_port)(&destination) {
                Ok(port) => {
                    if !self.add(port, Message::of(event, &destination, &self.settings, notices)) {
                        notices.once(Notice::TooManyEvents);
                    }
                }
                Err(why) => notices.once(Notice::Unreachable(destination, why)),
            }
        }
    }

    fn lead(&self) -> f64 {
        earliest_nudge() + SLACK + Self::AHEAD
    }

    fn can_cancel(&self) -> bool {
        true
    }

    /// Only an edit of music that uses a port waits for what has been handed over.
    fn committed(&self, now: f64) -> f64 {
        if self.is_in_use { self.taken_until.next_up().max(now) } else { now }
    }

    fn cancel(&mut self, from: f64) {
        self.waiting.retain(|(_, message)| message.cue < from);
    }

    fn fade(&mut self, fade: Fade) {
        if let Some(cut) = Message::for_fade(fade) {
            self.waiting.extend(self.midi.keys().map(|port| (port.clone(), cut.clone())));
        }
    }

    fn hush(&mut self) {
        self.waiting.retain(|(_, message)| message.is_pulse());
        self.is_in_use = !self.waiting.is_empty();
        // A note that has been handed over may not have started yet, so its end must not overtake it.
        for (port, stream) in &mut self.midi {
            self.due.extend(midi_due(port, self.taken_until, stream.hush()));
        }
    }

    fn keeps_time(&self) -> bool {
        !self.clocked.is_empty()
    }

    fn pulse(&mut self, number: u64, seconds: f64) {
        for port in self.clocked.clone() {
            self.add(port, Message::pulse(number, seconds));
        }
    }
}

#[cfg(test)]
mod tests {
    use strd_scheduler::{Action, Pace, Scheduler};

    use super::*;

    /// The messages of 1.8 seconds, in which each action comes at its hundredth of a second.
    fn sent(actions: &[(u32, Action)]) -> Vec<(f64, Payload)> {
        let mut queue = PortQueue::new(|destination| Ok(destination.target.clone()));
        let mut scheduler = Scheduler::new(0.0, Pace::UNHURRIED);
        let mut sent = Vec::new();
        for tick in 0..180 {
            let now = f64::from(tick) / 100.0;
            for (_, action) in actions.iter().filter(|(at, _)| *at == tick) {
                scheduler.perform(action.clone(), now, &mut [&mut queue]);
            }
            while scheduler.step(now, &mut [&mut queue]) {}
            sent.extend(
                queue.take_due(now).into_iter().map(|due| ((due.seconds * 100.0).round() / 100.0, due.payload)),
            );
        }
        sent
    }

    fn score(text: &str) -> Action {
        Action::Score(strd_lang::Frontend::new(strd_stdlib::library()).evaluate("score", text).score)
    }

    fn midi(seconds: f64, bytes: [u8; 3]) -> (f64, Payload) {
        (seconds, Payload::Midi(bytes.into()))
    }

    #[test]
    fn notes_start_and_end_on_time_and_an_edit_replaces_those_that_wait() {
        let actions =
            [(0, score("note [60 62] # clip 0.5 # midi any")), (60, score("note [60 64] # clip 0.5 # midi any"))];
        let wanted = [
            midi(0.0, [0x90, 60, 114]),
            midi(0.5, [0x80, 60, 64]),
            midi(1.0, [0x90, 64, 114]),
            midi(1.5, [0x80, 64, 64]),
        ];
        assert_eq!(sent(&actions), wanted);
    }

    #[test]
    fn a_hush_ends_a_note_that_was_handed_over_but_has_not_started() {
        let sent = sent(&[(0, score("note [~ 60] # midi any")), (95, Action::Hush)]);
        assert_eq!(sent, [midi(1.0, [0x90, 60, 114]), midi(1.04, [0x80, 60, 64])]);
    }
}
