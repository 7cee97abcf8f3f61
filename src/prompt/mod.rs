//! The prompt: each line changes the score that is playing.

mod input;
mod offer;
mod stage;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Mutex;
use std::thread;

use anyhow::{Context, Result};
use strd_runtime::{Audio, Player};

use self::input::{Input, Line};
use self::stage::{Critic, Stage};
use crate::commands::explain;
use crate::picture::screen::Screen;
use crate::{catalogue, help, report};

const GREETING: &str = "Type `s [bd sd]` and press Enter. `hush` stops the sound, `help` shows more, `quit` leaves.\n";

const HELP: &str = "\
s [bd sd]                  play a pattern, in place of the last one with no name
# fast 2                   add to the last track
lead: note [c e g]         play a track called lead, in place of any other called lead
mute lead, unmute lead     silence it, and bring it back
solo lead, unsolo          hear only it, and then everything again
all (fast 2), all id       change the whole mix, and change it back; `each` changes every track
master (gain 0.5)          turn the whole mix down; `lpf` and `hpf` filter it
samples 'folder'           add a folder of sounds; type it again to read its files again
use 'kit.strd'             take the `let`s of a file; type it again to read the file again
let beat = [bd*2 sd]       name a pattern, or change it in every track that uses it
setbpm 100                 set the tempo
once s cp                  play for one cycle only
hush                       stop all tracks
sounds, sounds kick        list the sounds, or search them
doc fast                   explain a name, or search: doc reverb
explain unknown-name       give a short lesson on a kind of mistake
quit                       leave (Ctrl-D does too)

An open bracket carries on to the next line. Ctrl-C drops what you are typing. Up and Down bring back old lines.
";

pub fn run(audio: Audio) -> Result<ExitCode> {
    let mut input = Input::open()?;
    if input.is_terminal() {
        report::write(&format!("strd {}. {GREETING}", env!("CARGO_PKG_VERSION")));
    }
    let library = crate::sounds::library(std::path::Path::new(""));
    let (player, notices) = Player::start(audio, library.clone()).context("I can't start playing")?;
    let critic = &Mutex::new(Critic::new(library));
    notices.try_iter().for_each(|notice| report::write(&stage::lock(critic).notice(notice)));
    let mut print = input.printer();
    thread::scope(|scope| {
        scope.spawn(move || {
            // The lock is let go before printing, which may wait for the line editor.
            let texts = notices.into_iter().map(|notice| stage::lock(critic).notice(notice));
            texts.filter(|text| !text.is_empty()).for_each(&mut print);
        });
        // The stage owns the player, so the notices end when it does.
        converse(input, Stage::new(player, critic))
    })
}

fn converse(mut input: Input, mut stage: Stage) -> Result<ExitCode> {
    let mut has_errors = false;
    loop {
        match input.statement()? {
            Line::End => break,
            Line::Cancelled => report::line("`hush` stops the sound. `quit` or Ctrl-D leaves."),
            Line::Text(text) => match text.trim() {
                "" => {}
                "quit" | "exit" => break,
                "help" | "?" => report::write(HELP),
                line if let Some(code) = explain::question(line) => match explain::answer(code) {
                    Ok(lesson) => _ = io::stdout().write_all(lesson.as_bytes()),
                    Err(nothing) => report::line(&nothing.to_string()),
                },
                line if let Some(words) = catalogue::question(line) => {
                    match catalogue::answer(&stage.sounds(), words, Screen::output()) {
                        Ok(answer) => _ = io::stdout().write_all(answer.as_bytes()),
                        Err(nothing) => report::line(&format!("{nothing}.")),
                    }
                }
                line if let Some(question) = help::question(line) => match help::answer(question, Screen::output()) {
                    Ok(answer) => _ = io::stdout().write_all(answer.as_bytes()),
                    Err(nothing) => report::line(&format!("{nothing}.")),
                },
                _ => {
                    if let Err(mistakes) = stage.enter(&text) {
                        has_errors = true;
                        if input.is_terminal() {
                            input.offer(stage.repaired(&text, mistakes));
                        }
                    }
                }
            },
        }
    }
    // A person has seen and dealt with each error. A program that pipes lines in has only the status.
    Ok(report::status(has_errors && !input.is_terminal()))
}
