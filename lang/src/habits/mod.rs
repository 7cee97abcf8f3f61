//! Recognises a faulty statement that is written in another language's way, and rewrites it.
//!
//! Only statements with an error are looked at, so a correct score costs nothing. A rewrite is offered only after a
//! trial, and its one diagnostic then takes the place of all that was said about the statement.

mod code;
mod signs;
mod slips;
mod sonic_pi;
mod strudel;
mod tidal;
mod trees;

use std::collections::HashSet;

use strd_grammar::Span;
use strd_grammar::ast::StatementKind;
use strd_import::{Concern, Difference, Language};
use strd_vm::Library;

pub(crate) use slips::Slip;

use crate::trial::Trials;
use crate::uses::NoFiles;
use crate::{Diagnostic, Edit, Place, merge, wording};

/// How many of the `let`s above a statement are searched for the names that it uses.
const MOST_LETS: usize = 1_000;

/// How many words of a statement are searched for slips.
const MOST_WORDS: usize = 200;

/// Errors that a trial cannot judge, since it has neither the other tracks nor the files.
const OUTSIDE_A_TRIAL: [&str; 2] = ["unknown-track", "missing-file"];

/// Errors that a faithful rewrite carries over, and that are best explained once the line is in strd.
const IN_ANY_LANGUAGE: [&str; 3] = ["unknown-name", "missing-argument", "unfinished-function"];

/// Of the habits that one statement shows, the first in this order is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Habit {
    WebSamples,
    Picture,
    Const,
    MethodChain,
    Arrow,
    Await,
    Widget,
    Commas,
    Tempo,
    EmptyCall,
    Array,
    Backticks,
    DoBlock,
    List,
    TimeShift,
    Infix,
    Operator,
    TidalName,
    Channel,
    SonicPi,
}

impl Habit {
    /// Whether the statement is foreign beyond doubt, so that a mistake of its own may wait for the next check.
    fn is_unmistakable(self) -> bool {
        use Habit::*;
        matches!(self, Picture | Const | MethodChain | Arrow | DoBlock | List | TimeShift)
    }
}

struct Rewrite {
    habit: Habit,
    /// `None` if strd has no plain way to say it.
    text: Option<String>,
}

/// What the statements so far have defined.
#[derive(Default)]
struct Names {
    all: HashSet<String>,
    functions: HashSet<String>,
}

/// Replaces the diagnostics of each statement of the score that is another language's, or has a well-known slip.
pub(crate) fn explain(library: &'static Library, diagnostics: &mut Vec<Diagnostic>) {
    let in_score = |each: &&Diagnostic| each.is_error() && each.place.source.used_at.is_none();
    let errors: Vec<Place> = diagnostics.iter().filter(in_score).map(|each| each.place.clone()).collect();
    let Some(last) = errors.last() else { return };
    let (text, mut files) = (&last.source.text, NoFiles);
    if text.len() > crate::MAX_SCORE_BYTES {
        return;
    }
    let trials = Trials::new(library, &mut files, Trials::USUAL_WORK);
    let mut reader = Reader { library, score: last, trials, names: Names::default(), lets: Vec::new() };
    let (statements, mut done) = (strd_grammar::parse(text).statements, 0);
    for (index, statement) in statements.iter().enumerate().take_while(|(_, each)| each.span.start <= last.span.end) {
        if statement.span.start < done {
            continue;
        }
        // A method on a line of its own is read as a statement, but belongs to the one above.
        let methods =
            statements[index + 1..].iter().take(MOST_LETS).take_while(|next| text[next.span.start..].starts_with('.'));
        let span = methods.fold(statement.span, |span, next| span.to(next.span));
        let has_error = errors.iter().any(|error| span.start <= error.span.start && error.span.start <= span.end);
        let Some((span, found)) = has_error.then(|| reader.recognise(span)).flatten() else {
            reader.learn(&statement.kind, &text[statement.span.range()]);
            continue;
        };
        let rewritten = found.fixes.first().map(|fix| edited(text, span, &fix.edits[0])).unwrap_or_default();
        for statement in strd_grammar::parse(&rewritten).statements {
            reader.learn(&statement.kind, &rewritten[statement.span.range()]);
        }
        diagnostics.retain(|each| {
            let at = each.place.span.start;
            let is_now_known = IN_ANY_LANGUAGE.contains(&each.code)
                && at > span.end
                && rewritten.contains(&format!("let {} ", each.place.text()));
            each.place.source.used_at.is_some() || !((span.start..span.end).contains(&at) || is_now_known)
        });
        merge(diagnostics, vec![found]);
        done = span.end;
    }
}

struct Reader<'a> {
    library: &'static Library,
    score: &'a Place,
    trials: Trials<'a>,
    names: Names,
    /// The name and text of each `let` and named track so far, as rewritten.
    lets: Vec<(String, String)>,
}

impl Reader<'_> {
    fn learn(&mut self, statement: &StatementKind, text: &str) {
        match statement {
            StatementKind::Let { name, parameters, .. } => {
                self.names.all.insert(name.text.clone());
                if !parameters.is_empty() || text.contains('\\') {
                    self.names.functions.insert(name.text.clone());
                }
                self.lets.push((name.text.clone(), text.to_owned()));
            }
            StatementKind::Track { name: Some(name), .. } => {
                self.lets.push((name.text.clone(), format!("{}: silence", name.text)));
            }
            _ => {}
        }
    }

    /// The text that is explained, which may be more than the statement, and its explanation.
    fn recognise(&mut self, statement: Span) -> Option<(Span, Diagnostic)> {
        let (score, start) = (self.score, statement.start);
        let text = &score.source.text;
        let near = trees::near(text, start);
        if let Some((span, word, rewrite)) = sonic_pi::rewrite(near, start, &self.names) {
            let (new, place) = (rewrite.text.filter(|new| self.checks(new, false)), score.moved(word));
            return Some((span, wording::habit(rewrite.habit, &place, new.map(|new| Edit::replace(span, new)))));
        }
        if let Some(read) = trees::read(text, start) {
            let is_tight = |comment: &&Span| {
                text[comment.range()].strip_prefix("--").is_some_and(|rest| !rest.starts_with(' ') && !rest.is_empty())
            };
            if let Some(comment) = read
                .comments
                .iter()
                .find(is_tight)
                .filter(|comment| !text[comment.start + 2..].starts_with(char::is_numeric))
            {
                let dashes = Span::new(comment.start, comment.start + 2);
                return Some((*comment, wording::slip(Slip::TightComment, &score.moved(dashes), "// ")));
            }
            // Strudel's rewrite lays the code out afresh, so the comments that it drops go above it.
            let with_comments = |new: String| {
                let inside = read.comments.iter().filter(|comment| comment.end <= read.span.end);
                let lost = inside.map(|comment| &text[comment.range()]).filter(|comment| !new.contains(comment));
                lost.map(|comment| format!("{comment}\n")).collect::<String>() + &new
            };
            let [mixed, tidal] =
                [strudel::rewrite, tidal::rewrite].map(|rewrite| rewrite(&read.trees, self.library, &self.names));
            for rewrite in [self.translated(&text[read.span.range()], mixed.as_ref()), mixed, tidal] {
                if let Some(Rewrite { habit, text: Some(new) }) = rewrite
                    && self.checks(&new, habit.is_unmistakable())
                {
                    let edit = Edit::replace(read.span, with_comments(new));
                    return Some((read.span, wording::habit(habit, &score.moved(read.span), Some(edit))));
                }
            }
        }
        if statement.end > near.len() {
            return None;
        }
        let words: Vec<_> = near[statement.range()].split_whitespace().take(MOST_WORDS).collect();
        let line =
            signs::Line { text: near, span: statement, words: &words, library: self.library, names: &self.names };
        let (guesses, loop_word) = (slips::find(&line), line.loop_word());
        for (slip, span, new) in guesses {
            let whole = statement.to(span);
            if self.checks(&edited(text, whole, &Edit::replace(span, &new)), false) {
                return Some((whole, wording::slip(slip, &score.moved(span), &new)));
            }
        }
        let found = wording::slip(Slip::Loop, &score.moved(loop_word?), "");
        Some((statement, Diagnostic { fixes: Vec::new(), ..found }))
    }

    /// What `strd import` makes of a statement that is all JavaScript, if that loses and changes nothing.
    fn translated(&self, code: &str, mixed: Option<&Rewrite>) -> Option<Rewrite> {
        let signs = [("=>", Habit::Arrow), (").", Habit::MethodChain), ("const ", Habit::Const)];
        let seen = signs.into_iter().find(|(sign, _)| code.contains(sign)).map(|(_, habit)| habit);
        let habit = mixed.map(|rewrite| rewrite.habit).or(seen)?;
        let defined = Vec::from_iter(code::words(code).filter(|word| self.names.all.contains(*word)));
        let translation = strd_import::translate(code, Language::Strudel, self.library, &defined);
        let is_harmless =
            |concern: &Concern| matches!(concern, Concern::Drawing | Concern::Differs(Difference::Interpolation));
        let text = crate::format(&translation.text())?.trim_end().to_owned();
        // The statements below would not know of a name that has been changed.
        let is_renamed =
            text.split("let ").skip(1).any(|rest| code::words(rest).next().is_some_and(|name| !code.contains(name)));
        let is_whole = !text.is_empty() && translation.remarks.iter().all(|remark| is_harmless(&remark.concern));
        (is_whole && !is_renamed).then_some(Rewrite { habit, text: Some(text) })
    }

    /// Whether the code has no error of its own, when it follows the `let`s that it needs.
    fn checks(&mut self, code: &str, is_unmistakable: bool) -> bool {
        let (mut wanted, mut above): (HashSet<_>, _) = (code::words(code).collect(), Vec::new());
        for (name, text) in self.lets.iter().rev().take(MOST_LETS) {
            if wanted.remove(name.as_str()) {
                self.trials.spend(text.len() as u64);
                if self.trials.work_left() == 0 {
                    return false;
                }
                wanted.extend(code::words(text).skip(2));
                above.push(text.as_str());
            }
        }
        let above: String = above.iter().rev().map(|text| format!("{text}\n")).collect();
        let is_own = |each: &Diagnostic| {
            let is_forgiven =
                OUTSIDE_A_TRIAL.contains(&each.code) || (is_unmistakable && IN_ANY_LANGUAGE.contains(&each.code));
            each.is_error() && each.place.span.start >= above.len() && !is_forgiven
        };
        self.trials.run(&format!("{above}{code}")).is_some_and(|tried| !tried.diagnostics.iter().any(is_own))
    }
}

/// A part of the text, with an edit that lies inside it.
fn edited(text: &str, part: Span, edit: &Edit) -> String {
    format!("{}{}{}", &text[part.start..edit.span.start], edit.text, &text[edit.span.end..part.end])
}
