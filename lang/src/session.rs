//! What has been typed at the prompt, kept as a score that could be saved and played.

use std::collections::HashSet;

use strd_grammar::ast::{ExprKind, Name, Statement, StatementKind, Switch, Transition};
use strd_grammar::{Found, LINE_ENDS, Span, SyntaxErrorKind, parse, parse_after};

use crate::compile::numbered_track;
use crate::frontend::misreadings;
use crate::source::SourceTable;
use crate::{Diagnostic, UsedNames, wording};

/// A score that grows a line at a time. Each statement takes the place of the earlier one that it is about.
#[derive(Clone, Debug, Default)]
pub struct TypedScore {
    entries: Vec<Entry>,
    was_hushed: bool,
    paths_typed: Vec<String>,
    named_samples: bool,
    tracks_switched: Vec<String>,
    changed_solos: bool,
    /// How many inputs it has had.
    inputs: u64,
}

#[derive(Clone, Debug)]
struct Entry {
    role: Role,
    /// With the comments above it and beside it.
    text: String,
    /// The input of several lines that it was part of. Such statements add up, as they do in a file.
    paste: Option<u64>,
}

/// What a statement is, as far as that decides which earlier one it replaces.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Role {
    Let {
        name: String,
        mentions: HashSet<String>,
    },
    /// By its name in lower case.
    Synth(String),
    /// `names` are those that it brought in when it was last compiled.
    Use {
        path: String,
        names: HashSet<String>,
    },
    Track(Option<String>),
    /// `mute` or `unmute`, with those of its tracks of which it has the last word.
    Mute(HashSet<String>),
    /// The same for `solo`, and for an `unsolo` that names tracks.
    Solo(HashSet<String>),
    Tempo,
    Transition(Transition),
    All,
    Each,
    Master,
    Samples(String),
    /// Lasts only until the next line is entered.
    Once,
    Other,
}

impl Role {
    fn defines(&self, wanted: &str) -> bool {
        match self {
            Self::Let { name, .. } => name == wanted,
            Self::Use { names, .. } => names.contains(wanted),
            _ => false,
        }
    }

    fn switched_tracks(&self) -> Option<&HashSet<String>> {
        match self {
            Self::Mute(tracks) | Self::Solo(tracks) => Some(tracks),
            _ => None,
        }
    }
}

impl TypedScore {
    /// How many statements it holds.
    pub fn statement_count(&self) -> usize {
        self.entries.len()
    }

    /// How many names it holds for them, which their `let`s mention and their `use`s bring in.
    pub fn name_count(&self) -> usize {
        let count = |entry: &Entry| match &entry.role {
            Role::Let { mentions: names, .. } | Role::Use { names, .. } => names.len(),
            _ => 0,
        };
        self.entries.iter().map(count).sum()
    }

    /// What diagnostics call its text.
    pub const SOURCE_NAME: &str = "prompt";

    /// The score, one statement after another.
    pub fn text(&self) -> String {
        self.entries.iter().flat_map(|entry| [entry.text.as_str(), "\n"]).collect()
    }

    /// The same session, without the `once` statements of the last input.
    pub fn lasting(&self) -> Self {
        let entries = self.entries.iter().filter(|entry| entry.role != Role::Once).cloned().collect();
        Self { entries, inputs: self.inputs, ..Self::default() }
    }

    /// Its `let`s, `synth`s and `use`s alone.
    pub fn definitions(&self) -> String {
        let defining = self
            .entries
            .iter()
            .filter(|entry| matches!(entry.role, Role::Let { .. } | Role::Synth(_) | Role::Use { .. }));
        defining.flat_map(|entry| [entry.text.as_str(), "\n"]).collect()
    }

    /// Whether it has a statement that is written in just this way.
    pub fn holds(&self, statement: &str) -> bool {
        let has_it = |text: &str| parse(text).statements.iter().any(|each| text[each.span.range()] == *statement);
        self.entries.iter().any(|entry| entry.text.contains(statement) && has_it(&entry.text))
    }

    /// The session that holds a whole score.
    pub fn of_score(text: &str) -> Result<Self, Vec<Diagnostic>> {
        Self::default().read(text, true)
    }

    /// The session as it would be after `input`, or why that cannot be read or has no place in it.
    /// This one stays as it is, so a line that turns out to be wrong costs nothing.
    pub fn after(&self, input: &str) -> Result<Self, Vec<Diagnostic>> {
        self.read(input, input.trim().contains(LINE_ENDS))
    }

    fn read(&self, input: &str, is_score: bool) -> Result<Self, Vec<Diagnostic>> {
        let is_taken = |word: &Transition| self.entries.iter().any(|entry| entry.role.defines(word.keyword()));
        let parsed = parse_after(input, &Vec::from_iter(Transition::ALL.into_iter().filter(is_taken)));
        let mut sources = SourceTable::default();
        let source = sources.revise(Self::SOURCE_NAME, input);
        let sites = sources.open(source);
        if parsed.errors.iter().any(|error| !error.is_warning()) {
            return Err(misreadings(&parsed, sites));
        }
        let mut next = Self { inputs: self.inputs + 1, ..self.lasting() };
        let paste = (is_score && parsed.statements.len() > 1).then_some(next.inputs);
        for (index, statement) in parsed.statements.iter().enumerate() {
            let text = &input[with_comments(input, &parsed, index).range()];
            match &statement.kind {
                StatementKind::Expr(expr) if expr.starts_with_hole() => next
                    .extend_last_track(text)
                    .ok_or_else(|| vec![wording::nothing_to_continue(&sites.place(statement.span))])?,
                _ => next.enter(statement, text, paste),
            }
        }
        Ok(next)
    }

    /// Whether the last input said `hush`, so that what is still ringing should stop too.
    pub fn was_hushed(&self) -> bool {
        self.was_hushed
    }

    /// Whether the last input had a `samples`, so that the files should be read again.
    pub fn named_samples(&self) -> bool {
        self.named_samples
    }

    /// The tracks that the last input muted, unmuted, soloed or unsoloed by name.
    pub fn tracks_switched(&self) -> &[String] {
        &self.tracks_switched
    }

    /// Whether the last input had a `solo` or an `unsolo`.
    pub fn changed_solos(&self) -> bool {
        self.changed_solos
    }

    /// The paths of the `use`s in the last input, whose files should be read again.
    pub fn paths_typed(&self) -> &[String] {
        &self.paths_typed
    }

    /// Takes note of what each `use` brought in, so that a later `let` can take the place of such a name.
    pub fn learn(&mut self, used: &UsedNames) {
        for entry in &mut self.entries {
            if let Role::Use { path, names } = &mut entry.role {
                *names = used.get(path).cloned().unwrap_or_default();
            }
        }
    }

    /// The track moves to the end, where every name that the new part may use is defined. A `mute` or `unmute` that
    /// followed it still does.
    fn extend_last_track(&mut self, more: &str) -> Option<()> {
        let index = self.entries.iter().rposition(|entry| matches!(entry.role, Role::Track(_)))?;
        let Entry { role, text, paste } = self.entries.remove(index);
        let mut later = self.entries[index..].iter().filter_map(|entry| entry.role.switched_tracks());
        let is_switched = matches!(&role, Role::Track(Some(name)) if later.any(|tracks| tracks.contains(name)));
        // They all move, since a switch of several tracks must keep its order among the rest.
        let moves = |entry: &mut Entry| is_switched && entry.role.switched_tracks().is_some();
        let switches: Vec<_> = self.entries.extract_if(index.., moves).collect();
        self.entries.push(Entry { role, text: format!("{text}\n  {more}"), paste });
        self.entries.extend(switches);
        Some(())
    }

    fn enter(&mut self, statement: &Statement, text: &str, paste: Option<u64>) {
        let role = match &statement.kind {
            StatementKind::Let { name, parameters, value } => {
                let names = value.descendants().filter_map(|expr| match &expr.kind {
                    ExprKind::Name(name) => Some(name.clone()),
                    _ => None,
                });
                let mut mentions: HashSet<_> = names.collect();
                for parameter in parameters {
                    mentions.remove(&parameter.text);
                }
                return self.define(&name.text, mentions, text, paste);
            }
            StatementKind::Hush => {
                self.was_hushed = true;
                let is_dropped =
                    |role: &Role| matches!(role, Role::Track(_) | Role::Mute(_) | Role::Solo(_) | Role::Once);
                return self.entries.retain(|entry| !is_dropped(&entry.role));
            }
            StatementKind::Use(path) => return self.use_file(&path.text, text),
            other if let Some((switch, tracks)) = other.switch() => return self.switch(switch, tracks, text),
            StatementKind::Synth { name, .. } => Role::Synth(name.text.to_lowercase()),
            StatementKind::Expr(_) => Role::Track(None),
            StatementKind::Track { name, .. } => Role::Track(name.as_ref().map(|name| name.text.clone())),
            StatementKind::Tempo { .. } => Role::Tempo,
            StatementKind::Transition { kind, .. } => Role::Transition(*kind),
            StatementKind::All(_) => Role::All,
            StatementKind::Each(_) => Role::Each,
            StatementKind::Master(_) => Role::Master,
            StatementKind::Samples(path) => {
                self.named_samples = true;
                Role::Samples(path.text.clone())
            }
            StatementKind::Once(_) => Role::Once,
            _ => Role::Other,
        };
        match role {
            Role::Once | Role::Other => {}
            Role::Track(None) | Role::All | Role::Each if paste.is_some() => {
                self.entries.retain(|entry| entry.role != role || entry.paste == paste);
            }
            // Of the several that a pasted score may have left, only the last gives way.
            Role::Track(None) => {
                drop(self.entries.iter().rposition(|entry| entry.role == role).map(|last| self.entries.remove(last)))
            }
            _ => self.entries.retain(|entry| entry.role != role),
        }
        self.entries.push(Entry { role, text: text.to_owned(), paste });
    }

    /// An earlier switch goes once later ones have overruled it for each of its tracks.
    fn switch(&mut self, switch: Switch, tracks: &[Name], text: &str) {
        let is_about_solos = matches!(switch, Switch::Solo | Switch::Unsolo);
        self.changed_solos |= is_about_solos;
        if tracks.is_empty() {
            return self.entries.retain(|entry| !matches!(entry.role, Role::Solo(_)));
        }
        let named: HashSet<_> = tracks.iter().map(|name| self.track_called(&name.text)).collect();
        self.tracks_switched.extend(named.iter().cloned());
        self.entries.retain_mut(|entry| match (&mut entry.role, is_about_solos) {
            (Role::Mute(earlier), false) | (Role::Solo(earlier), true) => {
                earlier.retain(|track| !named.contains(track));
                !earlier.is_empty()
            }
            _ => true,
        });
        let role = if is_about_solos { Role::Solo(named) } else { Role::Mute(named) };
        self.entries.push(Entry { role, text: text.to_owned(), paste: None });
    }

    fn track_called(&self, name: &str) -> String {
        let exists = self.entries.iter().any(|entry| matches!(&entry.role, Role::Track(Some(track)) if track == name));
        numbered_track(name).filter(|_| !exists).unwrap_or_else(|| name.to_owned())
    }

    /// A `use` that is typed again stays where it was, so that the tracks below it get the new names.
    fn use_file(&mut self, path: &str, text: &str) {
        self.paths_typed.push(path.to_owned());
        if !self.entries.iter().any(|entry| matches!(&entry.role, Role::Use { path: other, .. } if other == path)) {
            let role = Role::Use { path: path.to_owned(), names: HashSet::new() };
            self.entries.push(Entry { role, text: text.to_owned(), paste: None });
        }
    }

    /// Puts a `let` in the place of the last one of its name, or just after it if it builds on that one or if that
    /// one is in a used file.
    fn define(&mut self, name: &str, mentions: HashSet<String>, text: &str, paste: Option<u64>) {
        let defines_it = |entry: &Entry| entry.role.defines(name);
        let mut needed = mentions.clone();
        let entry = Entry { role: Role::Let { name: name.to_owned(), mentions }, text: text.to_owned(), paste };
        let old = self
            .entries
            .iter()
            .rposition(defines_it)
            .filter(|old| paste.is_none() || self.entries[*old].paste != paste);
        let Some(old) = old else { return self.entries.push(entry) };

        // Whatever it needs from further down moves up with it.
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for later in self.entries.drain(old + 1..).rev() {
            match &later.role {
                Role::Let { name, mentions } if needed.contains(name) => {
                    needed.extend(mentions.iter().cloned());
                    above.push(later);
                }
                Role::Use { names, .. } if !names.is_disjoint(&needed) => above.push(later),
                _ => below.push(later),
            }
        }
        if !needed.contains(name) && matches!(self.entries[old].role, Role::Let { .. }) {
            self.entries.pop();
        }
        self.entries.extend(above.into_iter().rev().chain([entry]).chain(below.into_iter().rev()));
    }
}

/// A statement, the comments on the lines above it, and the one after it on its line. The last takes all that are left.
fn with_comments(input: &str, parsed: &strd_grammar::Parsed, index: usize) -> Span {
    let comments_between = |from: usize, to: usize| {
        let rest = &parsed.comments[parsed.comments.partition_point(|comment| comment.start < from)..];
        // `#!` is a comment only on the first line, where this statement may not stay.
        rest.iter()
            .take_while(move |comment| comment.end <= to)
            .filter(|comment| !input[comment.range()].starts_with("#!"))
    };
    let end_of = |index: usize| {
        let (end, next) = (parsed.statements[index].span.end, parsed.statements.get(index + 1));
        let is_its_own = |comment: &&Span| next.is_none() || !input[end..comment.start].contains(LINE_ENDS);
        let comments = comments_between(end, next.map_or(input.len(), |next| next.span.start));
        comments.take_while(is_its_own).last().map_or(end, |comment| comment.end)
    };
    let start = parsed.statements[index].span.start;
    let above = comments_between(index.checked_sub(1).map_or(0, end_of), start).next();
    // A statement that was indented would be read as part of the one before.
    let is_flush = input[..start].ends_with(LINE_ENDS);
    Span::new(above.filter(|_| is_flush).map_or(start, |comment| comment.start), end_of(index))
}

/// Whether the input is one whole expression, with no track's name.
pub fn is_expression(input: &str) -> bool {
    matches!(&parse(input).statements[..], [Statement { kind: StatementKind::Expr(expr), .. }] if !expr.starts_with_hole())
}

/// The code of each track of a session's text, without its name.
pub fn track_texts(text: &str) -> Vec<&str> {
    let bodies = parse(text).statements.into_iter().filter_map(|statement| match statement.kind {
        StatementKind::Track { body, .. } | StatementKind::Expr(body) => Some(&text[body.span.range()]),
        _ => None,
    });
    bodies.collect()
}

/// The text with each path of a `use` or a `samples` put through `change`.
pub fn with_paths(text: &str, change: impl Fn(&str) -> String) -> String {
    let edits = parse(text).statements.into_iter().filter_map(|statement| match statement.kind {
        StatementKind::Use(path) | StatementKind::Samples(path) => {
            let changed = Some(change(&path.text)).filter(|changed| *changed != path.text)?;
            Some(crate::Edit::replace(path.span, format!("'{changed}'")))
        }
        _ => None,
    });
    crate::Fix { title: String::new(), edits: edits.collect(), is_sure: true }.apply(text)
}

/// Whether more lines should be read: a bracket or comment is open, or the text ends in an operator.
pub fn is_unfinished(input: &str) -> bool {
    parse(input).errors.iter().any(|error| match error.kind {
        SyntaxErrorKind::Unclosed { .. } | SyntaxErrorKind::UnclosedComment => true,
        SyntaxErrorKind::Unexpected { found: Found::End, .. } => {
            input[error.span.range()].ends_with(|sign| "#$=>:+-*/%|<.".contains(sign))
        }
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score(lines: &[&str]) -> String {
        lines.iter().fold(TypedScore::default(), |session, line| session.after(line).expect("it can be read")).text()
    }

    #[test]
    fn a_track_replaces_the_one_of_its_name() {
        assert_eq!(
            score(&["a: s bd", "s hh", "d1 $ s cp", "_a: s sd", "s oh", "d1: s lt"]),
            "_a: s sd\ns oh\nd1: s lt\n"
        );
    }

    #[test]
    fn a_let_takes_the_place_of_the_old_one() {
        assert_eq!(score(&["let k = 1", "n k", "let k = 2"]), "let k = 2\nn k\n");
    }

    #[test]
    fn a_let_that_mentions_itself_follows_the_old_one() {
        assert_eq!(score(&["let k = 1", "n k", "let k = [0 (k)]"]), "let k = 1\nlet k = [0 (k)]\nn k\n");
    }

    #[test]
    fn a_let_brings_up_the_later_ones_that_it_needs() {
        let lines = ["let a = 1", "n a", "let b = 2", "let c = b", "let a = c"];
        assert_eq!(score(&lines), "let b = 2\nlet c = b\nlet a = c\nn a\n");
    }

    #[test]
    fn a_leading_hash_adds_to_the_last_track() {
        assert_eq!(
            score(&["a: s bd", "b: s sd", "let k = 2", "# fast k"]),
            "a: s bd\nlet k = 2\nb: s sd\n  # fast k\n"
        );
    }

    #[test]
    fn a_leading_hash_never_adds_to_a_let() {
        let session = TypedScore::default().after("s bd; hush; let k = 1").unwrap();
        assert_eq!(session.after("# rev").unwrap_err()[0].code, "nothing-to-continue");
    }

    #[test]
    fn hush_and_once_leave_nothing_behind() {
        assert_eq!(
            score(&["setcps 1", "let k = 1", "s bd", "hush", "once s cp", "setbpm 90"]),
            "let k = 1\nsetbpm 90\n"
        );
    }

    #[test]
    fn all_and_each_replace_the_one_before() {
        assert_eq!(score(&["all rev", "each rev", "s bd", "all id", "each (fast 2)"]), "s bd\nall id\neach (fast 2)\n");
    }

    #[test]
    fn master_replaces_the_one_before_and_outlasts_hush() {
        assert_eq!(score(&["master (gain 0.5)", "s bd", "master (lpf 800)", "hush"]), "master (lpf 800)\n");
    }

    #[test]
    fn only_the_switches_in_force_are_kept() {
        let lines = ["d1 $ s bd", "b: s sd", "mute 1", "solo b", "unmute d1", "solo d1", "unsolo", "solo b", "solo b"];
        assert_eq!(score(&lines), "d1 $ s bd\nb: s sd\nunmute d1\nsolo b\n");
        assert_eq!(score(&["a: s bd", "mute a", "solo a", "all rev", "hush"]), "all rev\n");
    }

    #[test]
    fn a_switch_of_several_tracks_stays_until_each_is_overruled() {
        assert_eq!(score(&["mute a b", "unmute a"]), "mute a b\nunmute a\n");
        assert_eq!(score(&["mute a b", "unmute a", "unmute b"]), "unmute a\nunmute b\n");
        assert_eq!(score(&["solo a b", "unsolo a", "mute a"]), "solo a b\nunsolo a\nmute a\n");
        assert_eq!(score(&["_a: s bd", "unmute a b", "mute b", "# rev"]), "_a: s bd\n  # rev\nunmute a b\nmute b\n");
    }

    #[test]
    fn adding_to_an_unmuted_track_does_not_mute_it_again() {
        assert_eq!(score(&["_a: s bd", "unmute a", "# rev"]), "_a: s bd\n  # rev\nunmute a\n");
    }

    #[test]
    fn a_let_takes_the_place_of_a_used_name() {
        let mut session = TypedScore::default().after("use 'kit'; n k; use 'more'").unwrap();
        session.learn(&[("kit", "k"), ("more", "m")].map(|(path, name)| (path.into(), [name.into()].into())).into());
        let next = session.after("let k = m; use 'kit'").unwrap();
        assert_eq!(next.text(), "use 'kit'\nuse 'more'\nlet k = m\nn k\n");
        assert_eq!(next.paths_typed(), ["kit"]);
    }

    #[test]
    fn a_pasted_score_adds_up_as_in_a_file_and_keeps_its_comments() {
        let pasted = "// beat\nlet k = 1\ns bd // ok\nlet k = 2\n/* two */\ns hh\n// end";
        assert_eq!(score(&["s cp", pasted]), format!("{pasted}\n"));
        assert_eq!(score(&["s bd\ns hh", "s cp"]), "s bd\ns cp\n");
        assert_eq!(score(&["s bd\ns hh", "s sd\ns oh"]), "s sd\ns oh\n");
        assert_eq!(score(&["#!strd\n// a\n  s bd // b", "# rev"]), "s bd // b\n  # rev\n");
    }

    #[test]
    fn snap_replaces_the_one_before_unless_a_let_has_taken_the_name() {
        assert_eq!(score(&["snap 4", "crossfade 2", "s bd", "snap 1"]), "crossfade 2\ns bd\nsnap 1\n");
        assert_eq!(score(&["let snap k = s cp*k", "s bd", "snap 2"]), "let snap k = s cp*k\nsnap 2\n");
    }

    #[test]
    fn open_brackets_and_operators_ask_for_more() {
        assert!(["s [bd", "stack (s bd,", "s bd #", "let a ="].into_iter().all(is_unfinished));
        assert!(!["s [bd]", "s bd]", "let", "s bd // ["].into_iter().any(is_unfinished));
    }
}
