//! The lines that are not code.

use std::io::{self, Write};

use anyhow::{Result, anyhow, bail};
use strd_runtime::Action;

use super::stage::Stage;
use super::{answer, disk};
use crate::commands::{explain, play};
use crate::{catalogue, describe, report};
use strd_session::help;

pub const COMMANDS: [(&str, &str); 13] = [
    (":help NAME", "show this page, or explain a name, or search: `:help reverb`"),
    (":tracks", "list the tracks"),
    (":show TRACK", "print the score and draw it, or one track of it"),
    (":describe TRACK", "say in sentences what is playing, or what one track plays"),
    (":sounds WORD", "list the sounds, or search them"),
    (":load FILE", "play a file, in place of all that is here"),
    (":save FILE", "write the score to a file; `:save!` writes over another's"),
    (":undo", "take back the last change"),
    (":redo", "make it again"),
    (":seek CYCLE", "go on from a cycle; `+4` and `-4` jump from here"),
    (":record FILE.wav", "record what you hear; `:record` alone ends it"),
    (":explain CODE", "give a short lesson on a kind of mistake"),
    (":quit", "leave (Ctrl-D does too)"),
];

const STATEMENTS: &str = "\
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
snap 4, crossfade 2        have later edits wait for the bar, or fade in; 0 undoes either
hush                       stop all tracks
";

const KEYS: &str = "\
Tab completes a name. Up and Down bring back old lines. An open bracket carries on to the next line.
Ctrl-C silences everything.
";

pub enum Outcome {
    NoCommand,
    Done,
    Failed,
    Quit,
}

pub fn help() -> String {
    let commands: String = COMMANDS.iter().map(|(form, effect)| format!("{form:27}{effect}\n")).collect();
    format!("{STATEMENTS}\n{commands}\n{KEYS}")
}

/// Prints how something went.
pub fn say(outcome: Result<String>) {
    report::line(&outcome.unwrap_or_else(|error| format!("{error:#}.")));
}

pub fn obey(line: &str, stage: &mut Stage) -> Outcome {
    // These are older than the colon, and a beginner tries them without one.
    let (name, rest) = match line {
        "" => return Outcome::Done,
        "quit" | "exit" | "help" | "?" => (line, ""),
        _ if let Some(code) = explain::question(line) => ("explain", code),
        _ if let Some(words) = catalogue::question(line) => ("sounds", words),
        _ if let Some(question) = help::question(line) => ("doc", question),
        _ if let Some(command) = line.strip_prefix(':') => {
            command.split_once(char::is_whitespace).unwrap_or((command, ""))
        }
        _ => return Outcome::NoCommand,
    };
    if matches!(name, "quit" | "exit" | "q") {
        return Outcome::Quit;
    }
    match carry_out(name, rest.trim(), stage) {
        Ok(answer) => {
            io::stdout().write_all(answer.as_bytes()).ok();
            Outcome::Done
        }
        Err(error) => {
            say(Err(error));
            if matches!(name, "doc" | "help" | "sounds" | "explain") { Outcome::Done } else { Outcome::Failed }
        }
    }
}

/// Gives what is for standard output.
fn carry_out(name: &str, rest: &str, stage: &mut Stage) -> Result<String> {
    let screen = crate::terminal::screen();
    let remark = match (name, rest) {
        ("help" | "h" | "?", "") => return Ok(help()),
        ("describe", _) => return describe::describe(&stage.loaded(), Some(rest).filter(|it| !it.is_empty()), 0, None),
        ("help" | "h" | "?" | "doc", _) => return help::answer(rest, screen),
        ("explain", _) => return explain::answer(rest),
        ("sounds", _) => {
            let library = stage.critic.sounds().library();
            library.forget_folders();
            return catalogue::answer(&library.for_score(stage.score()).catalogue(), rest, screen);
        }
        ("tracks", _) => return Ok(answer::tracks(stage.score(), &stage.text(), screen)),
        ("show", _) => return answer::show(stage.score(), &stage.text(), rest, stage.performance.now().cycle, screen),
        ("load", _) => disk::load(rest, stage)?,
        ("save" | "save!", _) => disk::save(rest, name == "save!", stage)?,
        ("undo", _) => stage.undo()?,
        ("redo", _) => stage.redo()?,
        ("seek", _) => {
            let cycles = play::cycle(rest.trim_start_matches(['+', '-']))
                .map_err(|advice| anyhow!("After `:seek`, {advice}"))?;
            let moment = stage.performance.act(match rest.chars().next() {
                Some('+') => Action::Skip(cycles),
                Some('-') => Action::Skip(-cycles),
                _ => Action::Seek(cycles),
            });
            format!("At cycle {}.", (moment.cycle * 100.0).round() / 100.0)
        }
        ("record", "" | "stop" | "off") => match stage.performance.finish_recording() {
            Some(outcome) => outcome?,
            None => bail!("Nothing is being recorded. `:record take.wav` begins"),
        },
        ("record", _) => {
            stage.performance.record(&disk::path(rest))?;
            "Recording. `:record` ends it.".to_owned()
        }
        _ => {
            let names = COMMANDS.iter().filter_map(|(form, _)| form.split(' ').next());
            let name: String = name.chars().take(40).collect();
            match names
                .map(|known| (strsim::osa_distance(&known[1..], &name), known))
                .min()
                .filter(|(slips, _)| *slips <= 2)
            {
                Some((_, known)) => {
                    bail!("There is no command `:{name}`. Did you mean `{known}`? `:help` lists them all")
                }
                None => bail!("There is no command `:{name}`. `:help` lists them all"),
            }
        }
    };
    report::line(&remark);
    Ok(String::new())
}
