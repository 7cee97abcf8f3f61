//! What the line editor shows as you type: colours, the matching bracket, a hint, and completions.

use std::borrow::Cow;
use std::cell::Cell;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use rustyline::{Context, Helper};
use strd_lang::assist;
use strd_session::{Session, Sounds};
use unicode_width::UnicodeWidthStr;

use super::commands::COMMANDS;
use super::input::PROMPT;
use crate::live::DevicePlayer;
use crate::messages::Reporter;
use strd_session::picture::screen::{Ink, fit};

/// Longer inputs are shown as they are, since each key has them read again.
const LONGEST_ASSISTED: usize = 50_000;

#[derive(Default)]
pub struct Assistant {
    /// The session's score, for the user's names, and the sounds that it can play.
    score: String,
    sounds: Option<Sounds>,
    report: Reporter,
    /// The lines of this statement that have been entered.
    pub earlier: String,
    is_entered: Cell<bool>,
}

impl Assistant {
    pub fn new(report: Reporter) -> Self {
        Self { report, ..Self::default() }
    }

    pub fn follow(&mut self, session: &Session<DevicePlayer>) {
        session.text().clone_into(&mut self.score);
        self.sounds = Some(session.sounds());
    }
}

/// Shown after the cursor, and never taken into the line.
pub struct Advice(String);

impl Hint for Advice {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Helper for Assistant {}

impl Validator for Assistant {}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.starts_with(':') || line.len() > LONGEST_ASSISTED {
            return strd_lang::harmless(line).into();
        }
        let whole = self.earlier.clone() + line;
        let partner = assist::matching_bracket(&whole, self.earlier.len() + cursor).filter(|_| !self.is_entered.get());
        let painted = self.report.screen().paint_code(&whole, partner);
        let last_lines = painted.splitn(self.earlier.matches('\n').count() + 1, '\n').last();
        last_lines.unwrap_or_default().to_owned().into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.report.screen().paint(Ink::Faint, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        self.report.screen().has_colour
    }
}

impl Hinter for Assistant {
    type Hint = Advice;

    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Advice> {
        if cursor < line.len() || !line.ends_with(' ') || line.len() > LONGEST_ASSISTED || self.report.is_plain() {
            return None;
        }
        let advice = match COMMANDS.iter().find(|(form, _)| form.split(' ').next() == Some(line.trim_end())) {
            Some((form, effect)) => format!("{}  ({effect})", form.split_once(' ')?.1),
            None => {
                let whole = self.earlier.clone() + line;
                // Among steps there is no one next thing, and a hint after each would only be in the way.
                let call = assist::call_at(&whole, strd_stdlib::library()).filter(|call| !call.is_in_steps)?;
                let names = Vec::from_iter(call.parameters().iter().skip(call.argument).map(|each| each.name));
                format!(
                    "{}  ({})",
                    names.join(" "),
                    strd_session::help::parameter_hint(call.function, call.parameter()?)
                )
            }
        };
        let used = PROMPT.len() + line.rsplit('\n').next()?.width();
        Some(Advice(fit(&advice, self.report.screen().width.checked_sub(used + 1).filter(|room| *room > 8)?)))
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |text: &str| Pair { display: strd_lang::harmless(text), replacement: strd_lang::harmless(text) };
        let typed = &line[..cursor];
        if [":load ", ":follow ", ":save ", ":save! ", ":record "].iter().any(|command| typed.starts_with(command)) {
            return FilenameCompleter::new().complete_path(line, cursor);
        }
        if typed.starts_with(':') && !typed.contains(' ') {
            let names = COMMANDS.iter().filter_map(|(form, _)| form.split(' ').next());
            return Ok((0, names.filter(|name| name.starts_with(typed)).map(pair).collect()));
        }
        let text = self.earlier.clone() + typed;
        let words_for = |function: &_, typed: &_| {
            self.sounds.as_ref().map(|sounds| sounds.words_for(function, typed)).unwrap_or_default()
        };
        let (start, found) =
            assist::complete(&text, &format!("{}\n{text}", self.score), strd_stdlib::library(), &words_for);
        Ok((start.saturating_sub(self.earlier.len()), found.iter().map(|each| pair(&each.text)).collect()))
    }
}
