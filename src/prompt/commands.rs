//! The lines that are not code.

use anyhow::{Result, anyhow, bail, ensure};
use strd_session::{Capture, Cause, Command, Player, Update, catalogue, describe, help, sections};

use super::{Prompt, answer, disk};
use crate::commands::{explain, play};
use crate::live::Live;
use crate::{console, messages, terminal};

pub const COMMANDS: [(&str, &str); 20] = [
    (":help NAME", "show this page, or explain a name, or search: `:help reverb`"),
    (":tracks", "list the tracks"),
    (":show TRACK", "print the score and draw it, or one track of it"),
    (":describe TRACK", "say in sentences what is playing, or what one track plays"),
    (":sounds WORD", "list the sounds, or search them"),
    (":load FILE", "play a file, in place of all that is here"),
    (":follow FILE", "the same, and play it again at each save; `:follow` alone ends that"),
    (":save FILE", "write the score to a file; `:save!` writes over another's"),
    (":undo", "take back the last change"),
    (":redo", "make it again"),
    (":seek CYCLE", "go on from a cycle or a section; `+4` and `-4` jump from here"),
    (":pause", "stop the clock"),
    (":resume", "start it again"),
    (":stage", "show the stage view (Ctrl-O goes there and back)"),
    (":record FILE.wav", "record what you hear; `:record` alone ends it"),
    (":capture TRACK", "write down the cycle of a track that you have just heard"),
    (":capture keys 2 16", "write down what you play in the next 2 cycles, on a grid of 16"),
    (":capture mic NAME 2", "keep the next 2 cycles of the microphone as a sample"),
    (":explain CODE", "give a short lesson on a kind of mistake"),
    (":quit", "leave (Ctrl-D does too)"),
];

const STATEMENTS: &str = "\
s [bd sd]                  play a pattern, in place of the last one with no name
# fast 2                   add to the last track
lead: note [c e g]         play a track called lead, in place of any other called lead
mute lead, unmute lead     silence it, and bring it back; each takes several: `mute lead bass`
solo lead, unsolo          hear only it, and then everything again; these take several too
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
Ctrl-C silences everything. Ctrl-O moves to the stage view, and back.
";

pub enum Outcome {
    NoCommand,
    Done,
    Failed,
    Stage,
    Quit,
}

pub fn help() -> String {
    let commands: String = COMMANDS.iter().map(|(form, effect)| format!("{form:27}{effect}\n")).collect();
    format!("{STATEMENTS}\n{commands}\n{KEYS}")
}

/// Whether a line is surely for the prompt, and no part of the statement before it.
pub fn ends_statement(line: &str) -> bool {
    let is_command = line.strip_prefix(':').is_some_and(|name| name.starts_with(char::is_alphabetic));
    is_command || matches!(line, "quit" | "exit" | "help")
}

/// Prints how something went.
pub fn say(outcome: Result<String>) {
    messages::line(&outcome.unwrap_or_else(|error| format!("{error:#}.")));
}

impl Prompt {
    pub(super) fn obey_command(&mut self, line: &str, live: &mut Live) -> Outcome {
        let Some((name, rest)) = command_in(line) else {
            return if line.is_empty() { Outcome::Done } else { Outcome::NoCommand };
        };
        match self.carry_out(name, rest.trim(), live) {
            Ok(outcome) => outcome,
            Err(error) => {
                say(Err(error));
                if matches!(name, "doc" | "help" | "sounds" | "explain") { Outcome::Done } else { Outcome::Failed }
            }
        }
    }

    fn carry_out(&mut self, name: &str, rest: &str, live: &mut Live) -> Result<Outcome> {
        if let Some(answer) = self.answer(name, rest, live) {
            messages::print(&answer?);
            return Ok(Outcome::Done);
        }
        let remark = match (name, rest) {
            ("quit" | "exit" | "q", _) => return Ok(Outcome::Quit),
            ("stage" | "view", _) => {
                ensure!(terminal::can_be_taken(), "The stage view needs a terminal");
                ensure!(!self.report.is_plain(), "There is no stage view with `--plain` or `--short`");
                return Ok(Outcome::Stage);
            }
            ("load", _) if let Some(file) = disk::followed_in(rest) => self.follow(file, live)?,
            ("load", _) => self.load(rest, live)?,
            ("follow", "" | "stop" | "off") => disk::stop_following(live)?,
            ("follow", _) => self.follow(rest, live)?,
            ("save" | "save!", _) => self.save(rest, name == "save!", live)?,
            ("undo", _) => self.apply(Command::Undo, live)?,
            ("redo", _) => self.apply(Command::Redo, live)?,
            ("seek", _) => self.apply(jump(rest)?, live)?,
            ("pause", _) => self.apply(Command::Pause, live).map(|_| "Paused. `:resume` goes on.".to_owned())?,
            ("resume", _) => self.resume(live)?,
            ("capture", _) => self.apply(capture(rest, live)?, live)?,
            ("record", "" | "stop" | "off") => match live.player().finish_recording() {
                Some(outcome) => outcome?,
                None => bail!("Nothing is being recorded. `:record take.wav` begins"),
            },
            ("record", _) => {
                live.player().record(&disk::path(rest))?;
                "Recording. `:record` ends it.".to_owned()
            }
            _ => return Err(unknown(name)),
        };
        messages::line(&remark);
        Ok(Outcome::Done)
    }

    /// What a command that only asks has for standard output. It is `None` for any other.
    fn answer(&self, name: &str, rest: &str, live: &Live) -> Option<Result<String>> {
        let screen = self.report.screen();
        let session = live.session();
        Some(match (name, rest) {
            ("help" | "h" | "?", "") => Ok(help()),
            ("help" | "h" | "?" | "doc", _) => help::answer(rest, screen),
            ("describe", _) => describe::describe(&session.loaded(), Some(rest).filter(|it| !it.is_empty()), 0, None),
            ("explain", _) => explain::answer(rest),
            ("sounds", _) => {
                session.environment().library.forget_folders();
                catalogue::answer(&catalogue::entries(session.sounds().library(), rest), rest, screen)
            }
            ("tracks", _) => Ok(answer::tracks(&session.status().tracks, &session.statements(), screen)),
            ("show", _) => answer::show(session.score(), session.text(), rest, session.player().now().cycle, screen),
            _ => return None,
        })
    }

    /// Shows any mistakes that a command meets, and gives what to say of it.
    fn apply(&self, command: Command, live: &mut Live) -> Result<String> {
        let updates = live.apply(command);
        messages::write(&console::text_of(self.report, &updates));
        let remark = updates.into_iter().find_map(|update| match update {
            Update::Declined { reason } => Some(Err(anyhow!(reason))),
            Update::Played { cause: Cause::Undo, .. } => Some(Ok("Undone. `:redo` brings it back.".to_owned())),
            Update::Played { cause: Cause::Redo, .. } => Some(Ok("Redone.".to_owned())),
            Update::Capturing { cycles: [from, to], .. } => {
                Some(Ok(format!("Listening from the next cycle, {from}, until {to}.")))
            }
            Update::Moved { cycle } => Some(Ok(format!("At cycle {}.", (cycle * 100.0).round() / 100.0))),
            _ => None,
        });
        remark.unwrap_or(Ok(String::new()))
    }

    fn resume(&self, live: &mut Live) -> Result<String> {
        let status = live.session().status().clone();
        if status.is_stopped {
            self.apply(Command::Replay, live)?;
        }
        if status.is_paused {
            self.apply(Command::Resume, live)?;
        }
        Ok(if status.is_stopped || status.is_paused { "Playing." } else { "The music is not paused." }.to_owned())
    }
}

/// The name of the command on a line, and what follows it.
fn command_in(line: &str) -> Option<(&str, &str)> {
    // These are older than the colon, and a beginner tries them without one.
    match line {
        "quit" | "exit" | "help" | "?" => Some((line, "")),
        _ if let Some(code) = explain::question(line) => Some(("explain", code)),
        _ if let Some(words) = catalogue::question(line) => Some(("sounds", words)),
        _ if let Some(question) = help::question(line) => Some(("doc", question)),
        _ => line.strip_prefix(':').map(|command| command.split_once(char::is_whitespace).unwrap_or((command, ""))),
    }
}

fn capture(typed: &str, live: &Live) -> Result<Command> {
    const USUAL_GRID: u32 = 16;
    let advice = "Write `:capture TRACK`, `:capture keys CYCLES GRID` or `:capture mic NAME CYCLES`";
    let number = |word: Option<&&str>, usual| word.map_or(Ok(usual), |word| word.parse().map_err(|_| anyhow!(advice)));
    Ok(Command::Capture(match &Vec::from_iter(typed.split_whitespace())[..] {
        [] | ["mic"] => bail!(advice),
        ["keys", more @ ..] => {
            Capture::Keys { cycles: number(more.first(), 1)?, grid: number(more.get(1), USUAL_GRID)? }
        }
        ["mic", ..] if !live.has_microphone() => bail!("No microphone is open. Start strd with `--mic`"),
        ["mic", name, more @ ..] => Capture::Mic { name: (*name).to_owned(), cycles: number(more.first(), 1)? },
        _ => Capture::Track { name: typed.to_owned() },
    }))
}

fn jump(typed: &str) -> Result<Command> {
    if sections::is_name(typed) {
        return Ok(Command::SeekSection { name: typed.to_owned() });
    }
    let cycles =
        play::cycle(typed.trim_start_matches(['+', '-'])).map_err(|advice| anyhow!("After `:seek`, {advice}"))?;
    Ok(match typed.chars().next() {
        Some('+') => Command::Skip { by: cycles },
        Some('-') => Command::Skip { by: -cycles },
        _ => Command::Seek { to: cycles },
    })
}

fn unknown(name: &str) -> anyhow::Error {
    let name: String = name.chars().take(40).collect();
    let known = COMMANDS.iter().filter_map(|(form, _)| form.split(' ').next());
    let nearest = known.map(|known| (strsim::osa_distance(&known[1..], &name), known)).min();
    match nearest.filter(|(slips, _)| *slips <= 2) {
        Some((_, known)) => anyhow!("There is no command `:{name}`. Did you mean `{known}`? `:help` lists them all"),
        None => anyhow!("There is no command `:{name}`. `:help` lists them all"),
    }
}
