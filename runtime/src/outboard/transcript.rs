//! Writes a score's events to a MIDI file or a Csound score. The scheduler times them, as it does for sound.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use strd_vm::{Destination, Medium, Score};

use super::midi::{Messages, Song};
use super::{Rack, Reader, csound};
use crate::action::Action;
use crate::draft::Draft;
use crate::notice::{Notice, Notices};
use crate::output::{Dimming, Event, Output};
use crate::pace::Pace;
use crate::render::{Length, RenderError};
use crate::scheduler::{Scheduler, tempo};

const MOST_EVENTS: usize = 1_000_000;
const MOST_MINUTES: u64 = 24 * 60;
const MOST_CYCLES: f64 = 60_000.0;
/// The seconds that are scheduled at a time.
const STRIDE: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sheet {
    Midi,
    Csound,
}

pub struct Transcribed {
    pub events: usize,
    pub seconds: f64,
}

struct Scribe<'a> {
    rack: &'a Rack,
    sheet: Sheet,
    song: Song,
    lines: String,
    events: usize,
    /// Events that start from this second on are left out.
    until: f64,
}

impl Output for Scribe<'_> {
    fn lead(&self) -> f64 {
        STRIDE
    }

    fn committed(&self, now: f64) -> f64 {
        now
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        if event.seconds >= self.until - 1e-9 {
            return;
        }
        let medium = if self.sheet == Sheet::Midi { Medium::Midi } else { Medium::Csound };
        let all = Destination::all(event.params.parts().0, &self.rack.usual);
        let own = all.iter().map(|(destination, _)| destination).find(|destination| destination.medium == medium);
        let mut reader = Reader { params: event.params, medium, notices };
        self.song.note_tempo(event);
        match (self.sheet, own) {
            (Sheet::Midi, _) if own.is_some() || !Destination::is_named_in(event.params.parts().0) => {
                let messages = Messages::of(event, &mut reader, &self.rack.settings.midi);
                if messages.note.is_none() && messages.settings.is_empty() {
                    return;
                }
                self.song.add(event, &messages);
            }
            (Sheet::Csound, Some(own)) if csound::is_instrument(&own.target) => {
                self.lines += &csound::Line::of(event, &own.target, &mut reader).starting(event.seconds);
            }
            (Sheet::Csound, Some(own)) => {
                return notices.once(Notice::Unreachable(own.clone(), strd_vm::Unreachable::BadInstrument));
            }
            (Sheet::Csound, None) if all.is_empty() => {
                let advice = "Tracks with no `csound` instrument are left out. `--send 'csound NAME'` gives them one.";
                return notices.once(Notice::Remark(advice.to_owned()));
            }
            _ => return notices.once(Notice::SentElsewhere),
        }
        self.events += 1;
    }

    fn dim(&mut self, _: Dimming) {}

    fn cancel(&mut self, _: f64) {}

    fn flush(&mut self) {}

    fn hush(&mut self) {}

    fn is_idle(&self) -> bool {
        true
    }
}

/// Writes `length` of `score` from cycle `from`, whole or not at all. Setting `interrupt` gives up.
pub fn transcribe(
    (score, from, length): (&Score, f64, Length),
    (path, sheet): (&Path, Sheet),
    rack: &Rack,
    interrupt: &AtomicBool,
    mut tell: impl FnMut(Notice),
) -> Result<Transcribed, RenderError> {
    let writing = |error| RenderError::Io { path: path.to_owned(), error };
    let (file, draft) = Draft::create(path).map_err(writing)?;
    let (until, end) = match length {
        Length::Seconds(seconds) => (seconds, f64::INFINITY),
        Length::Cycles(cycles) => (f64::INFINITY, from + cycles),
    };
    let mut scribe =
        Scribe { rack, sheet, song: Song::new(from, tempo(score)), lines: String::new(), events: 0, until };
    let (mut scheduler, mut now) = (Scheduler::new(0.0, Pace::UNHURRIED), 0.0);
    scheduler.end_at(end);
    scheduler.perform_at(Action::Seek(from), 0.0, &mut [&mut scribe]);
    scheduler.perform_at(Action::Score(crate::offline::excerpt(score.clone(), from)), 0.0, &mut [&mut scribe]);
    let (seconds, cycle) = loop {
        while scheduler.step(now, &mut [&mut scribe]) && scribe.events <= MOST_EVENTS {}
        scheduler.notices.drain().for_each(&mut tell);
        if interrupt.load(Ordering::Relaxed) {
            return Err(RenderError::Interrupted);
        } else if scribe.events > MOST_EVENTS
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
    let names =
        score.tracks().iter().zip(1..).map(|(track, number)| {
            (number, track.name.map_or_else(|| format!("track{number}"), |name| name.to_string()))
        });
    let mut out = BufWriter::new(file);
    let written = match sheet {
        Sheet::Midi => scribe.song.write(&BTreeMap::from_iter(names), cycle, &mut out),
        Sheet::Csound => writeln!(out, "{}f 0 {seconds:.6}\ne", scribe.lines),
    };
    written.and_then(|()| out.flush()).and_then(|()| draft.finish()).map_err(writing)?;
    Ok(Transcribed { events: scribe.events, seconds })
}
