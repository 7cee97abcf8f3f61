//! `strd render --journal`: a whole performance, or the part of it between two times.

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use strd_runtime::{Notice, Piece, Selection, tracks_of, transcribe_performance};

use super::{Target, conclude_events, write};
use crate::app::App;
use crate::commands::play::{cycle, fraction};
use crate::files::is_same_file;
use crate::journal::{self, Performance};
use crate::{messages, signals};

/// A cycle of a score, or a second of a performance.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub number: f64,
    /// Whether it was written as `1:30` is.
    pub is_clock_time: bool,
}

pub fn moment(text: &str) -> Result<Moment, String> {
    let is_clock_time = text.contains(':');
    Ok(Moment { number: if is_clock_time { time(text)? } else { cycle(text)? }, is_clock_time })
}

/// Reads `90`, `1:30` or `0:01:30` as seconds.
pub fn time(text: &str) -> Result<f64, &'static str> {
    let add = |total: f64, part| Some(total * 60.0 + fraction(part).filter(|part| part.is_sign_positive())?);
    text.splitn(3, ':').try_fold(0.0, add).ok_or("give a time such as 90 or 1:30")
}

/// `seconds` count from the first sound.
pub fn render(named: Option<PathBuf>, seconds: Range<f64>, target: Target, app: &App) -> Result<ExitCode> {
    let path = named.map_or_else(journal::latest, Ok)?;
    let (file, has_tracks) = match &target {
        Target::Sound(options, _) => (options.mix, options.stems.is_some()),
        Target::Events((file, _), _) => (Some(*file), true),
    };
    if file.is_some_and(|file| is_same_file(file, &path)) {
        bail!("`{}` is the journal itself. Give the sound another name", path.display());
    }
    ensure!(!seconds.is_empty(), "`--to` must be later than `--from`");
    let performance = Performance::open(&path, app)?;
    let length = performance.length()?;
    ensure!(seconds.start <= length, "the performance lasts {length:.1} s, so `--from` is past its end");
    let tracks = if has_tracks { tracks_of(performance.actions(|_| {})?) } else { Default::default() };
    let selection = Selection { seconds, tracks };
    let actions = performance.actions(messages::line)?;
    let mut told = HashSet::new();
    let tell = |notice: Notice| {
        let is_news = !matches!(notice, Notice::Fault(_) | Notice::Unplayed { .. });
        if is_news && told.insert(notice.to_string()) {
            messages::line(&notice.to_string());
        }
    };
    match target {
        Target::Sound(options, finish) => {
            let piece = Piece::Performance { actions: Box::new(actions), end: performance.end };
            write(piece, Some(&selection), performance.environment.library, options, finish, tell)
        }
        Target::Events(file, ports) => {
            let interrupt = signals::any()?;
            let outcome =
                transcribe_performance((actions, performance.end), &selection, file, &ports, &interrupt, tell);
            conclude_events(file.0, outcome)
        }
    }
}
