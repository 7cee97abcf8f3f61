//! Writes a score's events to a MIDI file or a Csound score. The scheduler times them, as it does for sound.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use strd_scheduler::{Event, Length, Notice, Notices, Output, Pace, Scheduler, tempo};
use strd_vm::{Destination, Medium, Score};

use super::midi::Song;
use super::port::{CsoundLine, MidiMessages};
use super::{Ports, Reader, csound};
use crate::draft::Draft;
use crate::render::RenderError;

const MOST_EVENTS: usize = 1_000_000;
const MOST_MINUTES: u64 = 24 * 60;
const MOST_CYCLES: f64 = 60_000.0;
/// The seconds that are scheduled at a time.
const STRIDE: f64 = 0.5;

/// A kind of file that holds events, not sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventFormat {
    Midi,
    Csound,
}

pub struct Transcribed {
    pub events: usize,
    pub seconds: f64,
}

struct Transcriber<'a> {
    ports: &'a Ports,
    format: EventFormat,
    song: Song,
    lines: String,
    events: usize,
    /// Events that start from this second on are left out.
    until: f64,
}

impl Output for Transcriber<'_> {
    fn lead(&self) -> f64 {
        STRIDE
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        if event.seconds >= self.until - 1e-9 {
            return;
        }
        let medium = if self.format == EventFormat::Midi { Medium::Midi } else { Medium::Csound };
        let all = Destination::all(event.controls, &self.ports.usual);
        let own = all.iter().map(|(destination, _)| destination).find(|destination| destination.medium == medium);
        let mut reader = Reader { values: event.values, medium, notices };
        self.song.note_tempo(event);
        match (self.format, own) {
            (EventFormat::Midi, _) if own.is_some() || !Destination::is_named_in(event.controls) => {
                let messages = MidiMessages::of(event, &mut reader, &self.ports.settings.midi);
                if messages.note.is_none() && messages.settings.is_empty() {
                    return;
                }
                self.song.add(event, &messages);
            }
            (EventFormat::Csound, Some(own)) if csound::is_instrument(&own.target) => {
                self.lines += &CsoundLine::of(event, &own.target, &mut reader).starting(event.seconds);
            }
            (EventFormat::Csound, Some(own)) => {
                return notices.once(Notice::Unreachable(own.clone(), strd_vm::Unreachable::BadInstrument));
            }
            (EventFormat::Csound, None) if all.is_empty() => {
                let advice = "Tracks with no `csound` instrument are left out. `--send 'csound NAME'` gives them one.";
                return notices.once(Notice::Remark(advice.to_owned()));
            }
            _ => return notices.once(Notice::SentElsewhere),
        }
        self.events += 1;
    }
}

/// Writes `length` of `score` from cycle `from`, whole or not at all. Setting `interrupt` gives up.
pub fn transcribe(
    (score, from, length): (&Score, f64, Length),
    (path, format): (&Path, EventFormat),
    ports: &Ports,
    interrupt: &AtomicBool,
    mut tell: impl FnMut(Notice),
) -> Result<Transcribed, RenderError> {
    let writing = |error| RenderError::Io { path: path.to_owned(), error };
    let (file, draft) = Draft::create(path).map_err(writing)?;
    let (until, end) = match length {
        Length::Seconds(seconds) => (seconds, f64::INFINITY),
        Length::Cycles(cycles) => (f64::INFINITY, from + cycles),
    };
    let mut transcriber =
        Transcriber { ports, format, song: Song::new(from, tempo(score)), lines: String::new(), events: 0, until };
    let (mut scheduler, mut now) = (Scheduler::new(0.0, Pace::UNHURRIED), 0.0);
    scheduler.play_excerpt(score.clone(), from..end, 0.0, &mut [&mut transcriber]);
    let (seconds, cycle) = loop {
        while scheduler.step(now, &mut [&mut transcriber]) && transcriber.events <= MOST_EVENTS {}
        scheduler.notices.drain().for_each(&mut tell);
        if interrupt.load(Ordering::Relaxed) {
            return Err(RenderError::Interrupted);
        } else if transcriber.events > MOST_EVENTS
            || scheduler.cycle_at(now) > from + MOST_CYCLES
            || now > 60.0 * MOST_MINUTES as f64
        {
            return Err(RenderError::TooMuch { events: MOST_EVENTS, cycles: MOST_CYCLES, hours: MOST_MINUTES / 60 });
        } else if now >= until {
            break (until, scheduler.cycle_at(until));
        } else if let Some(seconds) = scheduler.end_seconds().filter(|end| now >= *end) {
            break (seconds, end);
        }
        now += STRIDE;
    };
    let names = score.tracks().iter().zip(1..).map(|(track, number)| {
        (number, track.name.as_ref().map_or_else(|| format!("track{number}"), |name| name.to_string()))
    });
    let mut out = BufWriter::new(file);
    let written = match format {
        EventFormat::Midi => transcriber.song.write(&BTreeMap::from_iter(names), cycle, &mut out),
        EventFormat::Csound => writeln!(out, "{}f 0 {seconds:.6}\ne", transcriber.lines),
    };
    written.and_then(|()| out.flush()).and_then(|()| draft.finish()).map_err(writing)?;
    Ok(Transcribed { events: transcriber.events, seconds })
}
