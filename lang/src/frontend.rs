//! The way in: text to bytecode, bytecode to a score, and faults back to places in the text.

use strd_grammar::{Parsed, Span};
use strd_vm::{Context, Fault, Library, Origin, Problem, Program, Score};

use crate::source::{Sites, SourceTable};
use crate::{Diagnostic, MAX_DIAGNOSTICS, MAX_SCORE_BYTES, Place, compile, merge, wording};

/// Compiles one text after another, and remembers the recent ones so that it can explain their faults.
pub struct Frontend {
    library: &'static Library,
    sources: SourceTable,
}

/// The statements that compiled, and what is wrong with the rest.
pub struct Compiled {
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
}

/// The score that the healthy statements make, and what is wrong with the rest.
pub struct Evaluated {
    pub score: Score,
    pub diagnostics: Vec<Diagnostic>,
}

impl Frontend {
    pub fn new(library: &'static Library) -> Self {
        Self { library, sources: SourceTable::default() }
    }

    /// `name` is what diagnostics call the text.
    pub fn compile(&mut self, name: &str, text: &str) -> Compiled {
        let sites = self.sources.open(name, text);
        if text.len() > MAX_SCORE_BYTES {
            let diagnostics = vec![wording::too_long(&sites.place(Span::at(0)))];
            return Compiled { program: Program::default(), diagnostics };
        }
        let parsed = strd_grammar::parse(text);
        let (program, mistakes) = compile::compile(&parsed, self.library, sites);

        let mut diagnostics = misreadings(&parsed, sites);
        // Warnings stop at the limit, so twice as many mistakes are sure to hold the first error.
        let mistakes = mistakes.iter().take(2 * MAX_DIAGNOSTICS);
        let worded = mistakes.filter_map(|each| wording::mistake(&each.kind, &sites.place(each.span), self.library));
        merge(&mut diagnostics, worded.collect());
        Compiled { program, diagnostics }
    }

    pub fn evaluate(&mut self, name: &str, text: &str) -> Evaluated {
        let Compiled { program, mut diagnostics } = self.compile(name, text);
        let mut context = Context::default();
        let score = program.evaluate(&mut context);
        merge(&mut diagnostics, context.take_faults().iter().filter_map(|fault| self.explain(fault)).collect());
        Evaluated { score, diagnostics }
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
        wording::fault(fault, &place, operator, callee)
    }

    /// The warning for a sound that is not among `sounds`.
    pub fn unknown_sound(&self, name: &str, origin: Origin, sounds: &[String]) -> Option<Diagnostic> {
        Some(wording::unknown_sound(name, &self.place(origin).or_else(|| self.sources.start())?, sounds))
    }

    /// Where an instruction, a value or an event comes from.
    pub fn place(&self, origin: Origin) -> Option<Place> {
        self.sources.find(origin).map(|(place, _)| place)
    }
}

pub(crate) fn misreadings(parsed: &Parsed, sites: &Sites) -> Vec<Diagnostic> {
    let worded = parsed.errors.iter().map(|error| wording::syntax_error(&error.kind, &sites.place(error.span)));
    let mut diagnostics = Vec::new();
    merge(&mut diagnostics, worded.collect());
    diagnostics
}
