//! The way in: text to bytecode, bytecode to a score, and faults back to places in the text.

use std::collections::{HashMap, HashSet};

use strd_grammar::ast::StatementKind;
use strd_grammar::{MAX_NESTING, Parsed, Span};
use strd_vm::{Context, Depths, Fault, Library, Origin, Problem, Program, Score};

use crate::assist::Spotlight;
use crate::source::{Sites, SourceTable};
use crate::uses::{self, NoFiles, Unit};
use crate::{Diagnostic, Loader, MAX_DIAGNOSTICS, MAX_SCORE_BYTES, Place, compile, merge, wording};

/// How many mistakes are shown from the text of one used file, which may not be a score at all.
const MOST_IN_A_USED_FILE: usize = 5;

/// The names that each `use` in a score brought in, by its path as written.
pub type UsedNames = HashMap<String, HashSet<String>>;

/// Compiles one text after another, and remembers the recent ones so that it can explain their faults.
pub struct Frontend {
    library: &'static Library,
    sources: SourceTable,
    max_nesting: usize,
    depths: Depths,
}

/// The statements that compiled, and what is wrong with the rest.
pub struct Compiled {
    pub program: Program,
    pub used: UsedNames,
    /// How many of the score's statements have a mistake, which may be more than there are diagnostics kept.
    pub faulty_statements: usize,
    pub diagnostics: Vec<Diagnostic>,
}

/// The score that the healthy statements make, and what is wrong with the rest.
pub struct Evaluated {
    pub score: Score,
    pub diagnostics: Vec<Diagnostic>,
}

impl Frontend {
    pub fn new(library: &'static Library) -> Self {
        Self { library, sources: SourceTable::default(), max_nesting: MAX_NESTING, depths: Depths::DEFAULT }
    }

    /// Sets how deep the text of a score may nest, to suit the host's stack.
    pub fn with_max_nesting(self, max_nesting: usize) -> Self {
        Self { max_nesting, ..self }
    }

    /// Sets how deep calls and patterns may go, to suit the host's stack. Its scores keep these limits in any query.
    pub fn with_depths(self, depths: Depths) -> Self {
        Self { depths, ..self }
    }

    pub(crate) fn library(&self) -> &'static Library {
        self.library
    }

    /// `name` is what diagnostics call the text. It has no files to use.
    pub fn compile(&mut self, name: &str, text: &str) -> Compiled {
        self.compile_with(name, text, &mut NoFiles)
    }

    /// As [`Self::compile`], with `loader` to fetch the files that the text uses.
    pub fn compile_with(&mut self, name: &str, text: &str, loader: &mut dyn Loader) -> Compiled {
        let source = self.sources.revise(name, text);
        let mut compiled = Compiled {
            program: Program::default(),
            used: UsedNames::new(),
            faulty_statements: 0,
            diagnostics: Vec::new(),
        };
        if text.len() > MAX_SCORE_BYTES {
            compiled.diagnostics.push(wording::too_long(&self.sources.open(source).place(Span::at(0))));
            return compiled;
        }
        let (units, failed_uses) = uses::gather(source, loader, self.max_nesting);
        merge(&mut compiled.diagnostics, failed_uses);
        let mut shared = compile::Shared::default();
        for unit in &units {
            let sites = self.sources.open(unit.source.clone());
            let (statements, mistakes) = compile::compile(unit, self.library, sites, &mut shared);
            compiled.program.statements.extend(statements);
            compiled.program.samples.extend_from_slice(&unit.folders);
            // The score itself is the last unit.
            compiled.faulty_statements = count_faulty(&unit.parsed, mistakes.iter().map(|each| each.span));

            let mut found = misreadings_within(&unit.parsed, sites, self.max_nesting);
            // Warnings stop at the limit, so twice as many mistakes are sure to hold the first error.
            let mistakes = mistakes.iter().take(2 * MAX_DIAGNOSTICS);
            let worded =
                mistakes.filter_map(|each| wording::mistake(&each.kind, &sites.place(each.span), self.library));
            merge(&mut found, worded.collect());
            if unit.source.used_at.is_some() {
                found.sort_by_key(|each| !each.is_error());
                found.truncate(MOST_IN_A_USED_FILE);
            } else {
                compiled.used = used_names(unit, &shared);
            }
            found.retain(|each| !each.is_silenced());
            if let Some(refusal) = &unit.in_place_of_errors {
                found = Vec::from_iter(found.iter().any(Diagnostic::is_error).then(|| refusal.clone()));
            }
            merge(&mut compiled.diagnostics, found);
        }
        compiled
    }

    /// Compiles and runs a text that has no files to use.
    pub fn evaluate(&mut self, name: &str, text: &str) -> Evaluated {
        let compiled = self.compile(name, text);
        self.run(&compiled)
    }

    pub fn run(&self, compiled: &Compiled) -> Evaluated {
        let mut context = Context::new();
        context.depths = self.depths;
        let mut diagnostics = compiled.diagnostics.clone();
        let score = compiled.program.evaluate(&mut context);
        merge(&mut diagnostics, context.take_faults().iter().filter_map(|fault| self.explain(fault)).collect());
        if crate::GIVES_ADVICE {
            crate::habits::explain(self.library, &mut diagnostics);
        }
        Evaluated { score, diagnostics }
    }

    /// What lights the steps of the program that was compiled last.
    pub fn spotlight(&self, program: Program) -> Option<Spotlight> {
        Some(Spotlight::new(program, self.sources.newest()?.clone(), self.depths))
    }

    /// Forgets the text that was compiled last, so that rejected edits never crowd out the one that is playing.
    pub fn discard(&mut self) {
        self.sources.discard_newest();
    }

    /// Words a fault, unless it only follows from another.
    pub fn explain(&self, fault: &Fault) -> Option<Diagnostic> {
        let found = self.sources.find(fault.origin);
        let operator = found.as_ref().and_then(|(_, site)| site.operator);
        let place = found.map(|(place, _)| place).or_else(|| self.sources.start())?;
        let callee = match &fault.problem {
            Problem::NotAFunction { callee_origin, .. } => self.place(*callee_origin),
            _ => None,
        };
        wording::fault(fault, &place, operator, callee).filter(|each| !each.is_silenced())
    }

    /// The start of the text that was compiled last.
    pub(crate) fn newest_text(&self) -> Option<Place> {
        self.sources.start()
    }

    /// Where an instruction, a value or an event comes from.
    pub fn place(&self, origin: Origin) -> Option<Place> {
        self.sources.find(origin).map(|(place, _)| place)
    }
}

fn count_faulty(parsed: &Parsed, mistakes: impl Iterator<Item = Span>) -> usize {
    let misread = parsed.errors.iter().filter(|error| !error.is_warning()).map(|error| error.span);
    let statement = |span: Span| parsed.statements.partition_point(|each| each.span.start <= span.start);
    misread.chain(mistakes).map(statement).collect::<HashSet<_>>().len()
}

fn used_names(score: &Unit, shared: &compile::Shared) -> UsedNames {
    let mut used = UsedNames::new();
    if shared.has_too_many_names() {
        return used;
    }
    for statement in &score.parsed.statements {
        if let StatementKind::Use(path) = &statement.kind
            && let Some(unit) = score.uses.get(&path.span)
        {
            let names = || shared.exports[*unit].iter().map(|(name, _)| (*name).to_owned()).collect();
            used.entry(path.text.clone()).or_insert_with(names);
        }
    }
    used
}

pub(crate) fn misreadings(parsed: &Parsed, sites: &Sites) -> Vec<Diagnostic> {
    misreadings_within(parsed, sites, MAX_NESTING)
}

fn misreadings_within(parsed: &Parsed, sites: &Sites, max_nesting: usize) -> Vec<Diagnostic> {
    let worded = parsed.errors.iter().map(|error| {
        let place = sites.place(error.span);
        let dashed = match error.kind {
            strd_grammar::SyntaxErrorKind::ArithmeticAfterThen { left, .. } => {
                wording::dashed_word_after_then(left, &place)
            }
            _ => None,
        };
        dashed.unwrap_or_else(|| wording::syntax_error(&error.kind, &place, max_nesting))
    });
    let mut diagnostics = Vec::new();
    merge(&mut diagnostics, worded.collect());
    diagnostics
}
