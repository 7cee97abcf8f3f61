//! Statements, and what passes from one file to the next.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use strd_grammar::Span;
use strd_grammar::ast::{self, Expr, Name, StatementKind};
use strd_vm::{Chunk, Coverage, Statement, Switch, TempoUnit, Word};

use super::names::Binding;
use super::{Compiler, Known, Mistake, MistakeKind, Want};
use crate::kinds::{self, Knowledge, Shape, Slip, Surroundings};
use crate::suggest::{STATEMENTS, nearest};
use crate::uses::UseLimit;

/// How many tracks are compared with a misspelt name.
const MOST_SEARCHED: usize = 4_096;
/// The bytes from which reading a word costs more than a step of work.
const LONG_WORD: usize = 64;

/// What is shared by a score and the files that it uses.
#[derive(Default)]
pub(crate) struct Shared<'a> {
    /// What is known of the value in each slot.
    pub(super) globals: Vec<Known>,
    /// The names of each unit that has been compiled, in order, with their slots.
    pub exports: Vec<Vec<(&'a str, u32)>>,
    /// Whether a `use` failed in each of those units, or in any that it uses.
    pub(super) lack_a_file: Vec<bool>,
    names_brought_in: usize,
    knowledge: Knowledge,
    long_words: HashSet<Word>,
}

impl Shared<'_> {
    /// A long word is held once for the whole score, so that comparing it with itself never reads its text.
    pub(super) fn word(&mut self, text: &str) -> Word {
        let word = Word::new(text);
        if text.len() < LONG_WORD {
            return word;
        }
        if let Some(earlier) = self.long_words.get(&word) {
            return earlier.clone();
        }
        self.long_words.insert(word.clone());
        word
    }

    pub fn has_too_many_names(&self) -> bool {
        self.names_brought_in > UseLimit::Names.most()
    }
}

/// The track that `mute 1` means, as in Tidal, if none is called `1`.
pub(crate) fn numbered_track(name: &str) -> Option<String> {
    name.bytes().all(|digit| digit.is_ascii_digit()).then(|| format!("d{name}"))
}

pub(super) fn track_names(statements: &[ast::Statement]) -> BTreeSet<&str> {
    let names = statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Track { name, .. } => name.as_ref(),
        _ => None,
    });
    names.map(|name| name.text.as_str()).collect()
}

impl<'a> Compiler<'a> {
    /// Compiles a statement and infers its kinds. One with a mistake is left out, so running cannot report it again.
    pub(super) fn checked_statement(&mut self, statement: &'a ast::Statement) -> Vec<Statement> {
        let first_mistake = self.mistakes.len();
        let mut compiled = match statement.kind.switch() {
            Some((switch, tracks)) => self.switches(switch, tracks),
            None => Vec::from_iter(self.statement(statement)),
        };
        let scope = &self.scope;
        let slot_of = |name: &str| match scope.get(name)?.last()? {
            Binding::Global(slot) => Some(*slot),
            Binding::Parameter { .. } => None,
        };
        let around = Surroundings {
            text: &self.unit.source.text,
            file: self.shared.exports.len(),
            library: self.library,
            readings: std::mem::take(&mut self.readings),
            slot_of: &slot_of,
            follows_a_pattern: self.follows_a_pattern,
        };
        let (shape, findings) = kinds::check(&statement.kind, around, &mut self.shared.knowledge);
        self.follows_a_pattern = match statement.kind {
            StatementKind::Let { .. } => matches!(shape, Shape::Controls | Shape::Pattern),
            StatementKind::Track { .. } | StatementKind::Expr(_) => true,
            _ => false,
        };
        if !findings.slips.is_empty() {
            compiled.clear();
        }
        if let [Statement::Define { slot, .. }] = compiled[..] {
            self.shared.knowledge.define(slot, shape);
        }
        let is_excused = |mistake: &Mistake| {
            matches!(mistake.kind, MistakeKind::UnknownName { .. } | MistakeKind::TrackAsName { .. })
                && findings.excused.contains(&mistake.span.start)
        };
        let own = self.mistakes.split_off(first_mistake);
        let placed = |Mistake { kind, span }| match (kind, findings.vacancies.get(&span.start)) {
            (MistakeKind::UnknownName { near }, Some(&vacancy)) => {
                Mistake { kind: MistakeKind::UnknownNameFor { near, vacancy }, span }
            }
            (kind, _) => Mistake { kind, span },
        };
        self.mistakes.extend(own.into_iter().filter(|mistake| !is_excused(mistake)).map(placed));
        for (slip, span) in findings.slips {
            let kind = self.defined_elsewhere(&slip, span).unwrap_or(MistakeKind::Kind(slip));
            self.mistakes.push(Mistake { kind, span });
        }
        compiled
    }

    /// A standard function that stands alone as a pattern, while a `let` elsewhere has its name, is meant as that.
    fn defined_elsewhere(&self, slip: &Slip, span: Span) -> Option<MistakeKind> {
        let name = &self.unit.source.text[span.range()];
        let is_misused = matches!(slip, Slip::MissingArgument { .. } | Slip::NoPattern | Slip::WrongKind { .. });
        let is_named = || self.definitions.contains_key(name);
        (is_misused && self.unshadowed(name).is_some() && is_named()).then(|| self.why_unknown(name, span))
    }

    fn statement(&mut self, statement: &'a ast::Statement) -> Option<Statement> {
        match &statement.kind {
            StatementKind::Let { name, parameters, value } => self.definition(name, parameters, value),
            StatementKind::Synth { name, wave } => Some(Statement::Synth {
                name: Word::new(self.unit.shelved_as.unwrap_or(&name.text)),
                wave: self.whole(wave, Want::Value)?,
                is_shelved: self.unit.shelved_as.is_some(),
            }),
            StatementKind::Track { name, muted, body, .. } => {
                let name = name.as_ref().map(|name| Word::new(&name.text));
                Some(Statement::Track { name, muted: *muted, pattern: self.track(body)? })
            }
            StatementKind::Expr(body) if body.starts_with_hole() => {
                self.refuse(MistakeKind::NothingToContinue, statement)
            }
            StatementKind::Expr(body) => {
                Some(Statement::Track { name: None, muted: false, pattern: self.track(body)? })
            }
            StatementKind::Tempo { unit, value } => {
                let unit = match unit {
                    ast::TempoUnit::CyclesPerSecond => TempoUnit::CyclesPerSecond,
                    ast::TempoUnit::CyclesPerMinute => TempoUnit::CyclesPerMinute,
                    ast::TempoUnit::BeatsPerMinute => TempoUnit::BeatsPerMinute,
                };
                Some(Statement::Tempo { unit, value: self.whole(value, Want::Value)? })
            }
            StatementKind::Transition { kind, cycles } => self.whole(cycles, Want::Value).map(match kind {
                ast::Transition::Snap => Statement::Snap,
                ast::Transition::Crossfade => Statement::Crossfade,
            }),
            StatementKind::Hush => Some(Statement::Hush),
            StatementKind::Once(body) => self.whole(body, Want::Value).map(Statement::Once),
            // These may make several statements, so `switches` compiles them.
            StatementKind::Mute(_)
            | StatementKind::Unmute(_)
            | StatementKind::Solo(_)
            | StatementKind::Unsolo
            | StatementKind::Switch { .. } => None,
            StatementKind::All(change) => self.transform(Coverage::All, change),
            StatementKind::Each(change) => self.transform(Coverage::Each, change),
            StatementKind::Use(path) => {
                self.bring_in(path);
                None
            }
            StatementKind::Master(change) => {
                let want = if matches!(change.kind, ast::ExprKind::List(_)) { Want::Functions } else { Want::Function };
                self.whole(change, want).map(Statement::Master)
            }
            // Folders are found along with the used files.
            StatementKind::Samples(_) | StatementKind::Error => None,
        }
    }

    fn track(&mut self, body: &'a Expr) -> Option<Chunk> {
        self.whole(body, if self.is_miscapitalised(body) { Want::Callee } else { Want::Value })
    }

    /// `Hush` alone would be a word, but is meant as `hush`. Shorter words may be notes or chords.
    fn is_miscapitalised(&self, body: &Expr) -> bool {
        let ast::ExprKind::Name(name) = &body.kind else { return false };
        let standard = self.library.iter().flat_map(|builtin| builtin.names.iter().copied());
        name.len() > 2
            && name.starts_with(char::is_uppercase)
            && STATEMENTS.split(' ').chain(standard).any(|known| known.eq_ignore_ascii_case(name))
    }

    fn refuse(&mut self, kind: MistakeKind, statement: &ast::Statement) -> Option<Statement> {
        self.error(kind, statement.span);
        None
    }

    fn definition(&mut self, name: &'a Name, parameters: &'a [Name], value: &'a Expr) -> Option<Statement> {
        let mut known = Known::Nothing;
        let chunk = self.chunk(|this| match parameters {
            [] => known = this.expression(value, Want::Value).through_a_name(),
            _ => this.lambda(parameters, value, name.span),
        });
        let slot = self.define(name, if chunk.is_some() { known } else { Known::Failed });
        Some(Statement::Define { slot, name: Word::new(&name.text), value: chunk? })
    }

    fn whole(&mut self, expr: &'a Expr, want: Want) -> Option<Chunk> {
        self.chunk(|this| {
            this.expression(expr, want);
        })
    }

    fn transform(&mut self, coverage: Coverage, change: &'a Expr) -> Option<Statement> {
        let first = self.sites.end();
        let change = self.whole(change, Want::Function)?;
        Some(Statement::Transform { coverage, change, origins: first..self.sites.end() })
    }

    /// One statement for each track, or none if any of them is unknown.
    fn switches(&mut self, written: ast::Switch, tracks: &[Name]) -> Vec<Statement> {
        let switch = match written {
            ast::Switch::Mute => Switch::Mute,
            ast::Switch::Unmute => Switch::Unmute,
            ast::Switch::Solo => Switch::Solo,
            ast::Switch::Unsolo if tracks.is_empty() => return vec![Statement::Unsolo],
            ast::Switch::Unsolo => Switch::Unsolo,
        };
        let known = Vec::from_iter(tracks.iter().filter_map(|name| self.switch(switch, name)));
        if known.len() == tracks.len() { known } else { Vec::new() }
    }

    fn switch(&mut self, switch: Switch, name: &Name) -> Option<Statement> {
        let spellings = [Some(name.text.clone()), numbered_track(&name.text)];
        if let Some(track) = spellings.iter().flatten().find(|each| self.tracks.contains(each.as_str())) {
            return Some(Statement::Switch { switch, track: Word::new(track) });
        }
        let searched = self.tracks.iter().copied().take(if self.is_flooded() { 0 } else { MOST_SEARCHED });
        let near = nearest(&name.text, searched.clone()).map(str::to_owned);
        let tracks = searched.take(8).map(str::to_owned).collect();
        self.error(MistakeKind::UnknownTrack { near, tracks }, name.span);
        None
    }

    /// The used file's `let`s are already in the program, so only their names are needed.
    fn bring_in(&mut self, path: &ast::Path) {
        let Some(&unit) = self.unit.uses.get(&path.span) else { return self.lacks_a_file = true };
        self.lacks_a_file |= self.shared.lack_a_file[unit];
        self.shared.names_brought_in += self.shared.exports[unit].len();
        if self.shared.has_too_many_names() {
            self.lacks_a_file = true;
            return self.error(MistakeKind::TooManyUsedNames, path.span);
        }
        for (name, slot) in self.shared.exports[unit].clone() {
            self.declare_global(name, slot);
        }
    }

    /// The effects of the shelf come before all else, so that any `let` takes their place.
    pub(super) fn bring_in_shelf(&mut self) {
        for unit in &self.unit.shelf {
            for (name, slot) in self.shared.exports[*unit].clone() {
                self.declare_global(name, slot);
            }
        }
    }

    /// The names that a `use` of this unit brings in: all that mean something at its end.
    pub(super) fn exports(&self) -> Vec<(&'a str, u32)> {
        let mut slots: HashMap<_, _> =
            self.declared.iter().filter_map(|name| Some((*name, self.slot(name)?))).collect();
        // What a file only borrowed from the shelf must not take the place of its user's own `let`.
        let borrowed = Vec::from_iter(self.unit.shelf.iter().flat_map(|unit| &self.shared.exports[*unit]));
        let is_offered =
            |export: &(&str, u32)| self.unit.shelved_as.map_or(!borrowed.contains(&export), |name| name == export.0);
        self.declared.iter().filter_map(|name| slots.remove_entry(name)).filter(is_offered).collect()
    }
}
