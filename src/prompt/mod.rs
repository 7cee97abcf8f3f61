//! The prompt: each line changes the score that is playing.

mod answer;
mod commands;
mod disk;
mod helper;
mod input;
mod offer;
mod stage;

use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use strd_runtime::{Notice, lock};

use self::commands::Outcome;
pub use self::commands::help;
use self::input::{Input, Line};
pub use self::stage::Stage;
use crate::files::Files;
use crate::journal::{Journal, Reader};
use crate::learn::Tutor;
use crate::live::{Critic, Performance, Told};
use crate::settings::Gear;
use crate::signals::{self, Flag};
use crate::{report, sounds, terminal};

const GREETING: &str = "Type `s [bd sd]` and press Enter. `hush` stops the sound, `help` shows more, `quit` leaves. For a course, run `strd learn`.";
/// How often to look for knobs and signals.
const TICK: Duration = Duration::from_millis(10);

/// What the prompt opens with.
pub enum Start {
    Empty,
    /// Where this journal ends.
    Journal(PathBuf),
    Course(Box<Tutor>),
}

pub fn run(gear: Gear, start: Start) -> Result<ExitCode> {
    let (earlier, mut tutor) = match start {
        Start::Empty => (None, None),
        Start::Journal(path) => (Some(Reader::open(&path)?), None),
        Start::Course(tutor) => (None, Some(*tutor)),
    };
    let folder = earlier.as_ref().map(|earlier| earlier.files.folder()).or(tutor.as_ref().and_then(Tutor::folder));
    let files = folder.map(Files::in_folder).unwrap_or_default();
    let library = match &earlier {
        Some(earlier) => sounds::library_after(files.folder(), &earlier.sources),
        None => sounds::library(files.folder()),
    };
    let (signals, restore) = (signals::apart()?, terminal::restorer());
    let mut input = Input::open()?;
    let is_terminal = input.is_terminal();
    if is_terminal && tutor.is_none() {
        report::write(&report::paragraph(&format!("strd {}. {GREETING}", env!("CARGO_PKG_VERSION"))));
    }
    let critic = Critic::new(&library, &gear.rack);
    let (performance, notices) = Performance::start(gear, &library, Journal::new(files.folder(), library.sources()))?;
    performance.player().warm_up();
    let mut stage = Stage::new(performance, critic, files);
    notices.try_iter().filter_map(|notice| stage.critic.notice(notice)).for_each(|told| report::write(&told.drawn()));
    earlier.into_iter().try_for_each(|earlier| stage.resume(earlier))?;
    tutor.iter_mut().for_each(|tutor| tutor.begin(&mut stage));
    let (stage, print) = (&Mutex::new(stage), input.printer());
    thread::scope(|scope| {
        scope.spawn(move || {
            if keep_house(stage, &notices, print, signals, is_terminal) {
                // The other thread is waiting for a line, and cannot be woken.
                let recorded = lock(stage).performance.close();
                restore();
                recorded.into_iter().for_each(commands::say);
                process::exit(0);
            }
        });
        let status = converse(input, stage, tutor);
        let recorded = lock(stage).performance.close();
        recorded.transpose()?.iter().for_each(|line| report::line(line));
        status
    })
}

/// Passes on notices until the player closes, or gives true as soon as a signal asks for the end.
fn keep_house(
    stage: &Mutex<Stage>,
    notices: &Receiver<Notice>,
    mut print: impl FnMut(String),
    (interrupt, ending): (Flag, Flag),
    is_terminal: bool,
) -> bool {
    loop {
        let notice = match notices.recv_timeout(TICK) {
            Err(RecvTimeoutError::Disconnected) => return false,
            other => other.ok(),
        };
        let is_interrupted = signals::take(&interrupt);
        if signals::take(&ending) || (is_interrupted && !is_terminal) {
            return true;
        }
        let mut stage = lock(stage);
        let silenced = is_interrupted.then(|| stage.silence().to_owned());
        let told =
            notice.into_iter().chain(stage.performance.tick().0).filter_map(|notice| stage.critic.notice(notice));
        let text: String = silenced.map(Told::Line).into_iter().chain(told).map(|told| told.drawn()).collect();
        // Printing may wait for the line editor, which may be waiting for the stage.
        drop(stage);
        if !text.is_empty() {
            print(text);
        }
    }
}

fn converse(mut input: Input, stage: &Mutex<Stage>, mut tutor: Option<Tutor>) -> Result<ExitCode> {
    let mut has_errors = false;
    loop {
        if let Some(assistant) = input.assistant() {
            let stage = lock(stage);
            (assistant.score, assistant.library) = (stage.text(), stage.critic.sounds().library().clone());
        }
        let text = match input.statement()? {
            Line::End => break,
            Line::Cancelled => {
                report::line(lock(stage).silence());
                continue;
            }
            Line::Text(text) => text,
        };
        let mut stage = lock(stage);
        if tutor.as_mut().is_some_and(|tutor| tutor.obey(text.trim(), &mut stage)) {
            continue;
        }
        let before = stage.text();
        stage.draws_timelines =
            input.is_terminal() && !report::is_plain() && !tutor.as_ref().is_some_and(Tutor::is_judging);
        match commands::obey(text.trim(), &mut stage) {
            Outcome::Done => {}
            Outcome::Failed => has_errors = true,
            Outcome::Quit => break,
            Outcome::NoCommand => {
                if let Err(mistakes) = stage.enter(&text) {
                    has_errors = true;
                    if input.is_terminal() {
                        input.offer(stage.repaired(&text, mistakes));
                    }
                } else if stage.text() != before || text.trim() == before.trim() {
                    tutor.iter_mut().for_each(|tutor| tutor.listen(&mut stage, input.is_terminal()));
                }
            }
        }
    }
    // A person has seen and dealt with each error. A program that pipes lines in has only the status.
    Ok(report::status(has_errors && !input.is_terminal() && tutor.is_none()))
}
