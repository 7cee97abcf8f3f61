//! Recognises a faulty statement that is written in another language's way, and offers `strd_import`'s rewrite of it.
//!
//! Only statements with an error are looked at, so a correct score costs nothing. A rewrite is offered only after a
//! trial, and its one diagnostic then takes the place of all that was said about the statement.

mod signs;
mod slips;
mod song;

use std::collections::HashSet;

use strd_grammar::Span;
use strd_grammar::ast::StatementKind;
use strd_import::{Habit, Line, Names, Obstacle, Remark, Rewrite, SonicPi, commented_out, near, words};
use strd_vm::Library;

pub(crate) use slips::Slip;
pub(crate) use song::offer_song;
pub use song::{pasted_code, pasted_song};

use crate::trial::Trials;
use crate::uses::NoFiles;
use crate::{Diagnostic, Edit, Place, codes, merge, suggest, wording};

/// How many of the `let`s above a statement are searched for the names that it uses.
const MOST_LETS: usize = 1_000;

/// How many words of a statement are searched for slips.
const MOST_WORDS: usize = 200;

/// Errors that a trial cannot judge, since it has neither the other tracks nor the files.
const OUTSIDE_A_TRIAL: [&str; 2] = [codes::UNKNOWN_TRACK, codes::MISSING_FILE];

/// Errors that a faithful rewrite carries over, and that are best explained once the line is in strd.
const IN_ANY_LANGUAGE: [&str; 3] = [codes::UNKNOWN_NAME, codes::MISSING_ARGUMENT, codes::UNFINISHED_FUNCTION];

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
                self.names.define(&name.text, text, !parameters.is_empty() || text.contains('\\'));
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
        let near = near(text, start);
        if let Some(run) = SonicPi::read(near, start, &self.names) {
            let edit = run.score.filter(|new| self.checks(new, false)).map(|new| Edit::replace(run.span, new));
            return Some((run.span, wording::habit(Habit::SonicPi, &score.moved(run.first_word), edit)));
        }
        if let Some(line) = Line::read(text, start) {
            if let Some(comment) = line.comments.iter().find(|comment| is_tight_comment(&text[comment.range()])) {
                let dashes = Span::new(comment.start, comment.start + 2);
                return Some((*comment, wording::slip(Slip::TightComment, &score.moved(dashes), "// ")));
            }
            let mut rewrites = line.rewrites(self.library, &self.names).into_iter();
            if let Some(found) = rewrites.find_map(|rewrite| self.offer(line.span, rewrite)) {
                return Some((line.span, found));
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

    /// The diagnostic that offers a rewrite of the statement at `span`, if the rewrite holds up.
    fn offer(&mut self, span: Span, Rewrite { habit, text, remarks }: Rewrite) -> Option<Diagnostic> {
        if hides_only_mistakes(&remarks, &self.score.source.text, self.library) {
            return None;
        }
        let mut new = crate::format(&text)?.trim_end().to_owned();
        if !self.checks(&new, habit.is_unmistakable()) {
            // A pack that is not here becomes a comment, as it does in an import.
            new = (habit == Habit::WebSamples).then(|| commented_out(&new))?;
        }
        let found = wording::habit(habit, &self.score.moved(span), Some(Edit::replace(span, new)));
        Some(wording::import::with_remarks(found, &remarks))
    }

    /// Whether the code has no error of its own, when it follows the `let`s that it needs.
    fn checks(&mut self, code: &str, is_unmistakable: bool) -> bool {
        let (mut wanted, mut above): (HashSet<_>, _) = (words(code).collect(), Vec::new());
        for (name, text) in self.lets.iter().rev().take(MOST_LETS) {
            if wanted.remove(name.as_str()) {
                self.trials.spend(text.len() as u64);
                if self.trials.work_left() == 0 {
                    return false;
                }
                wanted.extend(words(text).skip(2));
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

/// Whether a translation leaves something out, and nothing but what is likely a mistake. Those are better carried
/// over and explained than turned into comments.
fn hides_only_mistakes(remarks: &[Remark], text: &str, library: &Library) -> bool {
    let is_misspelt = |name: &str, after: &str| {
        let for_patterns = library.iter().filter(|builtin| builtin.group != suggest::WAVES);
        let could_be = for_patterns.filter(|builtin| !after.starts_with("()") || builtin.parameters.len() <= 1);
        !name.contains('\'') && suggest::nearest(name, could_be.flat_map(|it| it.names.iter().copied())).is_some()
    };
    // What is called may be a function that strd lacks, and `Array.of` is JavaScript's own.
    let is_undefined_value = |name: &str, after: &str| {
        let is_called = after.starts_with(|first: char| first.is_alphanumeric() || "(\"[$".contains(first));
        !(is_called || name.starts_with(char::is_uppercase) && after.starts_with('.'))
    };
    let mut left_out = remarks.iter().filter_map(|remark| Some((remark.span, remark.obstacle()?)));
    let is_mistake = |(span, obstacle): (Span, &Obstacle)| match obstacle {
        Obstacle::UnknownName(name) => {
            let after = text[span.end..].trim_start_matches(' ');
            is_misspelt(name, after) || (&text[span.range()] == name && is_undefined_value(name, after))
        }
        Obstacle::Syntax | Obstacle::Arguments(_) | Obstacle::Notation => true,
        _ => false,
    };
    left_out.clone().next().is_some() && left_out.all(is_mistake)
}

/// Tidal takes `--this` for a comment, and strd does not.
fn is_tight_comment(comment: &str) -> bool {
    comment.strip_prefix("--").is_some_and(|rest| rest.starts_with(|first: char| first != ' ' && !first.is_numeric()))
}

/// A part of the text, with an edit that lies inside it.
fn edited(text: &str, part: Span, edit: &Edit) -> String {
    format!("{}{}{}", &text[part.start..edit.span.start], edit.text, &text[edit.span.end..part.end])
}
