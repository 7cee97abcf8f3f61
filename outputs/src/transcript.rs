//! Makes a MIDI file or a Csound score of a score's events. The scheduler times them, as it does for sound.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use strd_scheduler::{Event, Length, Notice, Notices, Output, Pace, Scheduler, tempo, track_label};
use strd_vm::{Destination, Medium, Score};

use crate::Settings;
use crate::csound::{self, CsoundLine};
use crate::midi::{MidiMessages, Song};
use crate::reader::Reader;

const MOST_EVENTS: usize = 1_000_000;
const MOST_MINUTES: u64 = 24 * 60;
const MOST_CYCLES: f64 = 60_000.0;
/// The seconds that are scheduled at a time.
pub(super) const STRIDE: f64 = 0.5;

/// A kind of file that holds events, not sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventFormat {
    Midi,
    Csound,
}

/// What is made, and by which rules.
#[derive(Clone, Copy)]
pub struct TranscriptOptions<'a> {
    pub format: EventFormat,
    pub settings: &'a Settings,
    /// Where the events go that name no output.
    pub usual: &'a [Destination],
    /// Setting it gives up.
    pub interrupt: &'a AtomicBool,
}

/// A whole file.
pub struct Transcript {
    pub bytes: Vec<u8>,
    pub events: usize,
    pub seconds: f64,
}

/// Why there is no file.
#[derive(Debug, thiserror::Error)]
pub enum Unfinished {
    #[error("it would be too long: such a file holds {events} events, {cycles} cycles and {hours} hours")]
    TooMuch { events: usize, cycles: f64, hours: u64 },
    #[error("it was interrupted")]
    Interrupted,
    /// The format has no room for it.
    #[error(transparent)]
    Unwritable(#[from] std::io::Error),
}

pub(super) struct Transcriber<'a> {
    options: TranscriptOptions<'a>,
    song: Song,
    lines: String,
    events: usize,
    /// Events that start from this second on are left out.
    until: f64,
}

impl<'a> Transcriber<'a> {
    /// The file starts at cycle `from`, at this tempo.
    pub fn new(options: TranscriptOptions<'a>, from: f64, cps: f64, until: f64) -> Self {
        Self { options, song: Song::new(from, cps), lines: String::new(), events: 0, until }
    }

    pub fn is_full(&self) -> bool {
        self.events > MOST_EVENTS
    }

    /// Gives up if it has been asked to, or if it has gone on for too many events, cycles or seconds.
    pub fn check(&self, cycles: f64, seconds: f64) -> Result<(), Unfinished> {
        if self.options.interrupt.load(Ordering::Relaxed) {
            Err(Unfinished::Interrupted)
        } else if self.is_full() || cycles > MOST_CYCLES || seconds > 60.0 * MOST_MINUTES as f64 {
            Err(Unfinished::TooMuch { events: MOST_EVENTS, cycles: MOST_CYCLES, hours: MOST_MINUTES / 60 })
        } else {
            Ok(())
        }
    }

    /// The file, which lasts until this second and cycle.
    pub fn finish(
        self,
        tracks: &BTreeMap<u32, Option<String>>,
        seconds: f64,
        cycle: f64,
    ) -> Result<Transcript, Unfinished> {
        let named = |(number, name): (&u32, &Option<String>)| (*number, track_label(*number, name.as_deref()));
        let mut bytes = Vec::new();
        match self.options.format {
            EventFormat::Midi => self.song.write(&tracks.iter().map(named).collect(), cycle, &mut bytes)?,
            EventFormat::Csound => bytes = format!("{}f 0 {seconds:.6}\ne\n", self.lines).into_bytes(),
        }
        Ok(Transcript { bytes, events: self.events, seconds })
    }
}

impl Output for Transcriber<'_> {
    fn lead(&self) -> f64 {
        STRIDE
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        if event.seconds >= self.until - 1e-9 {
            return;
        }
        let medium = if self.options.format == EventFormat::Midi { Medium::Midi } else { Medium::Csound };
        let all = Destination::all(event.controls, self.options.usual);
        let own = all.iter().map(|(destination, _)| destination).find(|destination| destination.medium == medium);
        let mut reader = Reader::new(event.values, medium, notices);
        self.song.note_tempo(event);
        match (self.options.format, own) {
            (EventFormat::Midi, _) if own.is_some() || !Destination::is_named_in(event.controls) => {
                let messages = MidiMessages::of(event, &mut reader, &self.options.settings.midi);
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

/// The file for `length` of `score` from cycle `from`.
pub fn transcribe(
    (score, from, length): (&Score, f64, Length),
    options: TranscriptOptions,
    mut tell: impl FnMut(Notice),
) -> Result<Transcript, Unfinished> {
    let (until, end) = match length {
        Length::Seconds(seconds) => (seconds, f64::INFINITY),
        Length::Cycles(cycles) => (f64::INFINITY, from + cycles),
    };
    let mut transcriber = Transcriber::new(options, from, tempo(score), until);
    let (mut scheduler, mut now) = (Scheduler::new(0.0, Pace::UNHURRIED), 0.0);
    scheduler.play_excerpt(score.clone(), from..end, 0.0, &mut [&mut transcriber]);
    let (seconds, cycle) = loop {
        while scheduler.step(now, &mut [&mut transcriber]) && !transcriber.is_full() {}
        scheduler.notices.drain().for_each(&mut tell);
        transcriber.check(scheduler.cycle_at(now) - from, now)?;
        if now >= until {
            break (until, scheduler.cycle_at(until));
        } else if let Some(seconds) = scheduler.end_seconds().filter(|end| now >= *end) {
            break (seconds, end);
        }
        now += STRIDE;
    };
    let tracks = (1..).zip(score.tracks().iter().map(|track| track.name.as_ref().map(ToString::to_string)));
    transcriber.finish(&tracks.collect(), seconds, cycle)
}
