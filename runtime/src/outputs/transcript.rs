//! Writes events to a MIDI file or a Csound score, whole or not at all.

use std::io::Write;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use strd_outputs::{EventFormat, Transcript, TranscriptOptions, Unfinished};
use strd_scheduler::{Action, Length, Notice, Selection};
use strd_vm::Score;

use super::Ports;
use crate::draft::Draft;
use crate::render::RenderError;

pub struct Transcribed {
    pub events: usize,
    pub seconds: f64,
}

/// Writes a length of a score from a cycle. Setting `interrupt` gives up.
pub fn transcribe(
    excerpt: (&Score, f64, Length),
    file: (&Path, EventFormat),
    ports: &Ports,
    interrupt: &AtomicBool,
    tell: impl FnMut(Notice),
) -> Result<Transcribed, RenderError> {
    write(file, ports, interrupt, |options| strd_outputs::transcribe(excerpt, options, tell))
}

/// Writes a part of what some actions played until a second. Setting `interrupt` gives up.
pub fn transcribe_performance(
    performance: (impl Iterator<Item = (f64, Action)>, f64),
    selection: &Selection,
    file: (&Path, EventFormat),
    ports: &Ports,
    interrupt: &AtomicBool,
    tell: impl FnMut(Notice),
) -> Result<Transcribed, RenderError> {
    write(file, ports, interrupt, |options| strd_outputs::transcribe_performance(performance, selection, options, tell))
}

/// The file is made first, so that a path that cannot be written is told of at once.
fn write(
    (path, format): (&Path, EventFormat),
    ports: &Ports,
    interrupt: &AtomicBool,
    make: impl FnOnce(TranscriptOptions) -> Result<Transcript, Unfinished>,
) -> Result<Transcribed, RenderError> {
    let writing = |error| RenderError::Io { path: path.to_owned(), error };
    let (mut file, draft) = Draft::create(path).map_err(writing)?;
    let options = TranscriptOptions { format, settings: &ports.settings, usual: &ports.usual, interrupt };
    let Transcript { bytes, events, seconds } = make(options).map_err(|why| match why {
        Unfinished::TooMuch { events, cycles, hours } => RenderError::TooMuch { events, cycles, hours },
        Unfinished::Interrupted => RenderError::Interrupted,
        Unfinished::Unwritable(error) => writing(error),
    })?;
    file.write_all(&bytes).and_then(|()| draft.finish()).map_err(writing)?;
    Ok(Transcribed { events, seconds })
}
