//! The prompt: each line changes the score that is playing.

mod answer;
mod commands;
mod disk;
mod helper;
mod input;
mod offer;
mod stage;

use std::path::Path;
use std::process::{self, ExitCode};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use strd_runtime::Notice;

use self::commands::Outcome;
use self::input::{Input, Line};
use self::stage::Stage;
use crate::files::Files;
use crate::journal::{Journal, Reader};
use crate::live::{Critic, Performance, Told};
use crate::settings::Gear;
use crate::signals::{self, Flag};
use crate::{report, sounds, terminal};

const GREETING: &str = "Type `s [bd sd]` and press Enter. `hush` stops the sound, `help` shows more, `quit` leaves.";
/// How often to look for knobs and signals.
const TICK: Duration = Duration::from_millis(10);

fn lock(stage: &Mutex<Stage>) -> MutexGuard<'_, Stage> {
    stage.lock().unwrap_or_else(PoisonError::into_inner)
}

/// With a `journal`, it begins where that ends.
pub fn run(gear: Gear, journal: Option<&Path>) -> Result<ExitCode> {
    let earlier = journal.map(Reader::open).transpose()?;
    let files = earlier.as_ref().map(|earlier| Files::in_folder(earlier.files.folder())).unwrap_or_default();
    let library = match &earlier {
        Some(earlier) => sounds::library_after(files.folder(), &earlier.sources),
        None => sounds::library(files.folder()),
    };
    let (signals, restore) = (signals::apart()?, terminal::restorer());
    let mut input = Input::open()?;
    let is_terminal = input.is_terminal();
    if is_terminal {
        report::write(&report::paragraph(&format!("strd {}. {GREETING}", env!("CARGO_PKG_VERSION"))));
    }
    let critic = Critic::new(&library, &gear.rack);
    let (performance, notices) = Performance::start(gear, &library, Journal::new(files.folder(), library.sources()))?;
    performance.player().warm_up();
    let mut stage = Stage::new(performance, critic, files, is_terminal);
    notices.try_iter().filter_map(|notice| stage.critic.notice(notice)).for_each(|told| report::write(&told.drawn()));
    earlier.into_iter().try_for_each(|earlier| stage.resume(earlier))?;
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
        let status = converse(input, stage);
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

fn converse(mut input: Input, stage: &Mutex<Stage>) -> Result<ExitCode> {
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
                }
            }
        }
    }
    // A person has seen and dealt with each error. A program that pipes lines in has only the status.
    Ok(report::status(has_errors && !input.is_terminal()))
}
