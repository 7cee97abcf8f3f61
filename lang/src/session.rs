//! What has been typed at the prompt, kept as a score that could be saved and played.

use std::collections::HashSet;

use strd_grammar::ast::{
    Atom, AtomKind, Expr, ExprKind, Group, ModifierKind, Statement, StatementKind, Step, SuffixKind,
};
use strd_grammar::{Found, SyntaxErrorKind, parse};

use crate::compile::{descend, numbered_track};
use crate::frontend::misreadings;
use crate::source::SourceTable;
use crate::{Diagnostic, UsedNames, wording};

#[derive(Clone, Debug, Default)]
pub struct Session {
    entries: Vec<Entry>,
    was_hushed: bool,
    paths_typed: Vec<String>,
    named_samples: bool,
}

#[derive(Clone, Debug)]
struct Entry {
    role: Role,
    text: String,
}

/// What a statement is, as far as that decides which earlier one it replaces.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Role {
    Let {
        name: String,
        mentions: HashSet<String>,
    },
    /// `names` are those that it brought in when it was last compiled.
    Use {
        path: String,
        names: HashSet<String>,
    },
    Track(Option<String>),
    /// `mute` or `unmute` of this track.
    Mute(String),
    Solo(String),
    Tempo,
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
}

impl Session {
    /// What diagnostics call its text.
    pub const SOURCE_NAME: &str = "prompt";

    /// The score, one statement after another.
    pub fn text(&self) -> String {
        self.entries.iter().flat_map(|entry| [entry.text.as_str(), "\n"]).collect()
    }

    /// The session as it would be after `input`, or why that cannot be read or has no place in it.
    /// This one stays as it is, so a line that turns out to be wrong costs nothing.
    pub fn after(&self, input: &str) -> Result<Self, Vec<Diagnostic>> {
        let parsed = parse(input);
        let mut sources = SourceTable::default();
        let source = sources.revise(Self::SOURCE_NAME, input);
        let sites = sources.open(source);
        if parsed.errors.iter().any(|error| !error.is_warning()) {
            return Err(misreadings(&parsed, sites));
        }
        let entries = self.entries.iter().filter(|entry| entry.role != Role::Once).cloned().collect();
        let mut next = Self { entries, ..Self::default() };
        for statement in &parsed.statements {
            let text = &input[statement.span.range()];
            match &statement.kind {
                StatementKind::Expr(expr) if expr.starts_with_hole() => next
                    .extend_last_track(text)
                    .ok_or_else(|| vec![wording::nothing_to_continue(&sites.place(statement.span))])?,
                _ => next.enter(statement, text),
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
        let Entry { role, text } = self.entries.remove(index);
        let is_about_it = |entry: &mut Entry| matches!((&entry.role, &role), (Role::Mute(name) | Role::Solo(name), Role::Track(Some(track))) if name == track);
        let switches: Vec<_> = self.entries.extract_if(index.., is_about_it).collect();
        self.entries.push(Entry { role, text: format!("{text}\n  {more}") });
        self.entries.extend(switches);
        Some(())
    }

    fn enter(&mut self, statement: &Statement, text: &str) {
        let role = match &statement.kind {
            StatementKind::Let { name, parameters, value } => {
                let mut mentions = HashSet::new();
                names_in(value, &mut mentions);
                for parameter in parameters {
                    mentions.remove(&parameter.text);
                }
                return self.define(&name.text, mentions, text);
            }
            StatementKind::Hush => {
                self.was_hushed = true;
                let is_dropped =
                    |role: &Role| matches!(role, Role::Track(_) | Role::Mute(_) | Role::Solo(_) | Role::Once);
                return self.entries.retain(|entry| !is_dropped(&entry.role));
            }
            StatementKind::Use(path) => return self.use_file(&path.text, text),
            StatementKind::Unsolo => return self.entries.retain(|entry| !matches!(entry.role, Role::Solo(_))),
            StatementKind::Mute(name) | StatementKind::Unmute(name) => Role::Mute(self.track_called(&name.text)),
            StatementKind::Solo(name) => Role::Solo(self.track_called(&name.text)),
            StatementKind::Expr(_) => Role::Track(None),
            StatementKind::Track { name, .. } => Role::Track(name.as_ref().map(|name| name.text.clone())),
            StatementKind::Tempo { .. } => Role::Tempo,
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
        if !matches!(role, Role::Once | Role::Other) {
            self.entries.retain(|entry| entry.role != role);
        }
        self.entries.push(Entry { role, text: text.to_owned() });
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
            self.entries.push(Entry { role, text: text.to_owned() });
        }
    }

    /// Puts a `let` in the place of the last one of its name, or just after it if it builds on that one or if that
    /// one is in a used file.
    fn define(&mut self, name: &str, mentions: HashSet<String>, text: &str) {
        let defines_it = |entry: &Entry| entry.role.defines(name);
        let mut needed = mentions.clone();
        let entry = Entry { role: Role::Let { name: name.to_owned(), mentions }, text: text.to_owned() };
        let Some(old) = self.entries.iter().rposition(defines_it) else { return self.entries.push(entry) };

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

/// Adds each name that the expression may take from the statements above it.
fn names_in(expr: &Expr, names: &mut HashSet<String>) {
    let mut visit = |expr: &Expr| descend(|| names_in(expr, names));
    match &expr.kind {
        ExprKind::Name(name) => {
            names.insert(name.clone());
        }
        ExprKind::Pattern(group) => code_in_group(group, &mut visit),
        ExprKind::Paren(inner) | ExprKind::Negate(inner) | ExprKind::Lambda { body: inner, .. } => visit(inner),
        ExprKind::List(items) | ExprKind::Compose(items) => items.iter().for_each(visit),
        ExprKind::Record(fields) => fields.iter().map(|field| &field.value).for_each(visit),
        ExprKind::Touching { base, suffixes } => {
            visit(base);
            for suffix in suffixes {
                match &suffix.kind {
                    SuffixKind::Fast(e) | SuffixKind::Slow(e) | SuffixKind::Tail(e) | SuffixKind::Arguments(e) => {
                        visit(e)
                    }
                    SuffixKind::Degrade(_) => {}
                }
            }
        }
        ExprKind::Call { function, arguments } => arguments.iter().chain([&**function]).for_each(visit),
        ExprKind::Chain { first, links } => links.iter().map(|link| &link.operand).chain([&**first]).for_each(visit),
        ExprKind::Dollar { function, argument } => [&**function, argument].into_iter().for_each(visit),
        ExprKind::If { condition, then, otherwise } => [&**condition, then, otherwise].into_iter().for_each(visit),
        ExprKind::Number(_) | ExprKind::Word(_) | ExprKind::Hole | ExprKind::Error => {}
    }
}

fn code_in_group(group: &Group, visit: &mut dyn FnMut(&Expr)) {
    let feet = group.layers.iter().flat_map(|layer| &layer.choices).flat_map(|choice| &choice.feet);
    feet.flat_map(|foot| &foot.steps).for_each(|step| code_in_step(step, visit));
    group.steps_per_cycle.iter().for_each(|rate| code_in_atom(rate, visit));
}

fn code_in_step(step: &Step, visit: &mut dyn FnMut(&Expr)) {
    code_in_atom(&step.atom, visit);
    for modifier in &step.modifiers {
        match &modifier.kind {
            ModifierKind::Fast(atom)
            | ModifierKind::Slow(atom)
            | ModifierKind::Tail(atom)
            | ModifierKind::Range(atom) => {
                code_in_atom(atom, visit);
            }
            ModifierKind::Euclid(euclid) => {
                let numbers = [&euclid.pulses, &euclid.steps].into_iter().chain(&euclid.rotation);
                numbers.for_each(|number| code_in_atom(&number.atom, visit));
            }
            ModifierKind::Replicate(_) | ModifierKind::Weight(_) | ModifierKind::Degrade(_) => {}
        }
    }
}

fn code_in_atom(atom: &Atom, visit: &mut dyn FnMut(&Expr)) {
    match &atom.kind {
        AtomKind::Code(code) => visit(code),
        AtomKind::Group(group) => descend(|| code_in_group(group, visit)),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score(lines: &[&str]) -> String {
        lines.iter().fold(Session::default(), |session, line| session.after(line).expect("it can be read")).text()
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
        let session = Session::default().after("s bd; hush; let k = 1").unwrap();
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
    fn adding_to_an_unmuted_track_does_not_mute_it_again() {
        assert_eq!(score(&["_a: s bd", "unmute a", "# rev"]), "_a: s bd\n  # rev\nunmute a\n");
    }

    #[test]
    fn a_let_takes_the_place_of_a_used_name() {
        let mut session = Session::default().after("use 'kit'; n k; use 'more'").unwrap();
        session.learn(&[("kit", "k"), ("more", "m")].map(|(path, name)| (path.into(), [name.into()].into())).into());
        let next = session.after("let k = m; use 'kit'").unwrap();
        assert_eq!(next.text(), "use 'kit'\nuse 'more'\nlet k = m\nn k\n");
        assert_eq!(next.paths_typed(), ["kit"]);
    }

    #[test]
    fn open_brackets_and_operators_ask_for_more() {
        assert!(["s [bd", "stack (s bd,", "s bd #", "let a ="].into_iter().all(is_unfinished));
        assert!(!["s [bd]", "s bd]", "let", "s bd // ["].into_iter().any(is_unfinished));
    }
}
