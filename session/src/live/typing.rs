//! Changes that are made a statement at a time: a line at the prompt, or the statement under an editor's cursor.

use std::path::{Component, Path, PathBuf};

use strd_lang::{Diagnostic, Fix, Span, TypedScore, assist, codes};
use strd_scheduler::Action;

use super::command::Document;
use super::edit::{Checked, Edit};
use super::history::Version;
use super::player::Player;
use super::update::{Cause, Update};
use super::{Session, value};
use crate::mistake::Mistake;
use crate::storage::{is_address, within_home};

/// How many fixes are made to a line before it is given up.
const MOST_REPAIRS: usize = 8;

impl<P: Player> Session<P> {
    pub(super) fn enter(&mut self, line: String) {
        if let Some(text) = value::of_line(&self.version, &line) {
            return self.updates.push(Update::Value { text });
        }
        if let Err(mut mistakes) = self.check_line(&line).map(|mut checked| checked.play()) {
            self.suggest_carrying_on(&line, &mut mistakes);
            self.refuse(&line, &mistakes);
            self.refused_line = Some((line, mistakes));
        }
    }

    pub(super) fn hush(&mut self) {
        self.perform(Action::Hush);
        if !self.score.tracks().is_empty() {
            self.enter("hush".to_owned());
        }
    }

    pub(super) fn play_statement(&mut self, Document { text, path, .. }: Document, at: usize) {
        let Some(statement) = assist::statement_at(&text, text.floor_char_boundary(at)) else {
            return self.decline("There is no statement on this line");
        };
        let files = self.environment().files(path.as_deref());
        let mut statements = self.statements_seen_from(files.folder());
        for line in lines_to_enter(&text, statement, &statements) {
            statements = match statements.after(&line) {
                Ok(next) => next,
                Err(mut mistakes) => {
                    strd_lang::point_into(&text, &mut mistakes);
                    return self.refuse(&text, &mistakes);
                }
            };
        }
        if statements.named_samples() {
            self.environment().library.forget_files();
        }
        // The tracks that another project left playing keep their samples.
        let mut sample_folders = self.environment().samples_for(files.folder());
        if !self.score.tracks().is_empty() {
            let earlier = self.version.sample_folders.iter().filter(|folder| !sample_folders.contains(folder));
            sample_folders.extend(Vec::from_iter(earlier.cloned()));
        }
        let version = Version::typed(statements, files, sample_folders);
        self.attempt(Edit { version, cause: Cause::Edit, given: Some(text) });
    }

    /// Offers the refused line after the first fix of each of its errors, if that leaves none.
    pub(super) fn repair_line(&mut self) {
        let Some((line, mistakes)) = self.refused_line.take() else { return };
        let repaired = self.imported(&line, &mistakes).or_else(|| Some((self.fixed(line, mistakes)?, Vec::new())));
        self.updates.extend(repaired.map(|(line, remarks)| Update::Repaired { line, remarks }));
    }

    fn refuse(&mut self, given: &str, mistakes: &[Diagnostic]) {
        self.updates.push(Update::Refused { mistakes: Mistake::all_in(given, mistakes), faulty_statements: 0 });
    }

    /// The present statements, with their paths made to lead to the same places from another folder.
    fn statements_seen_from(&self, folder: &Path) -> TypedScore {
        let statements = self.version.statements().into_owned();
        if folder == self.files().folder() {
            return statements;
        }
        // A storage whose paths have no root is left by going up, and any other by the absolute path.
        let up = PathBuf::from_iter(folder.components().map(|_| Component::ParentDir));
        let own = up.join(self.environment().storage.absolute(self.files().folder()));
        let moved = strd_lang::with_paths(&statements.text(), |path| {
            let stays = is_address(path) || within_home(path).is_some();
            if stays { path.to_owned() } else { own.join(path).to_string_lossy().into_owned() }
        });
        TypedScore::of_score(&moved).map_or(statements, |moved| moved.lasting())
    }

    /// Tries `line` on a copy of the score.
    fn check_line(&mut self, line: &str) -> Result<Checked<'_, P>, Vec<Diagnostic>> {
        let after = self.version.statements().after(line);
        let statements = after.map_err(|mistakes| self.explain_unread(line, mistakes))?;
        let mut files = self.version.files.clone();
        for path in statements.paths_typed() {
            files.forget(path);
        }
        if statements.named_samples() {
            self.environment().library.forget_files();
        }
        let version = Version::typed(statements, files, self.version.sample_folders.clone());
        let edit = Edit { version, cause: Cause::Edit, given: Some(line.to_owned()) };
        self.check_edit(edit).map_err(|refusal| refusal.diagnostics)
    }

    /// A line that cannot be read has no place in the score, so its repairs are tried at the end.
    fn explain_unread(&mut self, line: &str, mistakes: Vec<Diagnostic>) -> Vec<Diagnostic> {
        self.review();
        let before = self.statements();
        let mut files = self.version.files.clone();
        let text = format!("{before}{}", line.trim());
        let evaluation = self.checker.check(TypedScore::SOURCE_NAME, &text, &mut files, &self.version.sample_folders);
        if !evaluation.has_errors() {
            self.checker.forget_last_text();
        }
        let mut found = evaluation.diagnostics;
        found.retain(|each| each.is_error() && each.place.span_in_score().start >= before.len());
        self.checker.repair(&mut found, &mut files);
        let is_all_in_the_line = strd_lang::point_into(line, &mut found) == found.len();
        if is_all_in_the_line && !found.is_empty() { found } else { mistakes }
    }

    /// The errors that `line` would have. Nothing of it is kept.
    fn errors_of(&mut self, line: &str) -> Vec<Diagnostic> {
        self.check_line(line).err().unwrap_or_default()
    }

    /// `fast 2` alone was meant for the last track, which the score no longer holds if it had no name.
    fn suggest_carrying_on(&mut self, line: &str, mistakes: &mut [Diagnostic]) {
        if let [only] = mistakes
            && [codes::UNFINISHED_FUNCTION, codes::MISSING_HASH].contains(&only.code)
            && only.fixes.is_empty()
            && only.place.source.text == line
            && self.errors_of(&format!("# {}", line.trim())).is_empty()
        {
            let edits = vec![strd_lang::Edit::insert(line.len() - line.trim_start().len(), "# ")];
            only.fixes.push(Fix { title: "Add it to the last track with `#`".to_owned(), edits, is_sure: true });
        }
    }

    /// A pasted song from Strudel or Tidal as `strd import` would have it, with the remarks on it.
    fn imported(&mut self, text: &str, mistakes: &[Diagnostic]) -> Option<(String, Vec<Mistake>)> {
        let song = strd_lang::pasted_song(text, mistakes, strd_stdlib::library(), &mut self.version.files.clone())?;
        let is_playable = self.errors_of(&song.score).is_empty();
        is_playable.then(|| (song.score.trim_end().to_owned(), Mistake::all(&song.diagnostics)))
    }

    fn fixed(&mut self, mut line: String, mut mistakes: Vec<Diagnostic>) -> Option<String> {
        for _ in 0..MOST_REPAIRS {
            let mut errors = mistakes.iter().filter(|each| each.is_error() && each.place.source.text == line);
            line = errors.find_map(|each| each.fixes.first())?.apply(&line);
            mistakes = self.errors_of(&line);
            if mistakes.is_empty() {
                return Some(line);
            }
            self.suggest_carrying_on(&line, &mut mistakes);
        }
        None
    }
}

/// What to enter for one statement of a document: each definition that it needs and `playing` lacks, and then itself.
fn lines_to_enter(text: &str, statement: Span, playing: &TypedScore) -> Vec<String> {
    // Of several tracks with no name, there is no telling which one it is to replace.
    let nameless = assist::nameless_tracks(text);
    let is_one_of_many = nameless.contains(&statement) && assist::nameless_tracks(&playing.text()).len() > 1;
    let statements = if is_one_of_many { nameless } else { vec![statement] };
    let whole = statements.iter().copied().fold(statement, Span::to);

    let names_between = assist::names(&text[whole.range()]).into_iter().filter(|name| name.role != assist::Role::Track);
    let lets_between = names_between
        .map(|name| Span::new(whole.start + name.statement.start, whole.start + name.statement.end))
        .filter(|span| !statements.contains(span));
    let needed = assist::needed_by(text, whole).into_iter().chain(lets_between).map(|span| &text[span.range()]);
    let input = Vec::from_iter(statements.iter().map(|span| &text[span.range()])).join("\n");
    needed.filter(|line| !playing.holds(line)).map(String::from).chain([input]).collect()
}
