//! From the tree to bytecode, in one pass that resolves names as it goes.
//!
//! A mistake marks its statement as failed, and compiling carries on so that the others in it are found too. The code
//! of a failed statement is thrown away, so it need not leave the stack in order.

mod bare_control;
mod brackets;
mod expression;
mod names;
mod statement;
mod touching;

use std::collections::BTreeSet;

use foldhash::HashMap;
use strd_grammar::Span;
use strd_grammar::ast::{self, StatementKind};
use strd_vm::{Chunk, Fault, Library, Op, Operation, Origin, Statement, Value};

use self::expression::{Known, Want};
use self::names::{Binding, Frame};
pub(crate) use self::statement::{Shared, numbered_track};
use crate::MAX_DIAGNOSTICS;
use crate::kinds::{Reading, Slip};
use crate::source::{Site, Sites};
use crate::uses::Unit;

/// A mistake that the compiler finds, as data.
pub(crate) struct Mistake {
    pub kind: MistakeKind,
    pub span: Span,
}

pub(crate) enum MistakeKind {
    /// `near` is a defined name that is spelt much the same.
    UnknownName { near: Option<String> },
    /// An unknown name in a place that shows what is wanted.
    UnknownNameFor { near: Option<String>, vacancy: crate::kinds::Vacancy },
    /// The name's `let` comes further down.
    UsedBeforeLet { definition: Span },
    /// The name is used inside its own first `let`.
    UsedInOwnLet,
    /// The name is that of the track whose label lies at `label`.
    TrackAsName { label: Span },
    /// What inference finds.
    Kind(Slip),
    /// `mute`, `unmute` or `solo` of a name that no track has. `tracks` are some of those that there are.
    UnknownTrack { near: Option<String>, tracks: Vec<String> },
    /// A `use` that takes the names of used files past their limit.
    TooManyUsedNames,
    /// A bracket where `function` takes a list of patterns. `items` are its layers, if it has several.
    BracketForList { function: &'static str, items: Vec<Span> },
    /// A statement that starts with an operator, with nothing before it to continue.
    NothingToContinue,
    /// A number that cannot be held, or that divides by zero.
    Number(Fault),
    /// Warning: a step's `@` or `!` comes to zero or less.
    NoLength,
    /// Warning: modifiers on one of the numbers of a Euclid rhythm, which have no effect.
    ModifiedEuclidNumber,
}

/// Compiles each statement that has no error, or in a used file each `let` and `synth`. All that it uses must be in `shared`.
pub(crate) fn compile<'a>(
    unit: &'a Unit,
    library: &'static Library,
    sites: &mut Sites,
    shared: &mut Shared<'a>,
) -> (Vec<Statement>, Vec<Mistake>) {
    let (parsed, is_used) = (&unit.parsed, unit.source.used_at.is_some());
    let (mut definitions, mut labels) = (HashMap::default(), HashMap::default());
    for statement in &parsed.statements {
        if let StatementKind::Let { name, .. } = &statement.kind {
            definitions.entry(name.text.as_str()).or_insert((name.span, statement.span));
        } else if let StatementKind::Track { name: Some(name), label, .. } = &statement.kind {
            labels.entry(name.text.as_str()).or_insert(*label);
        }
    }
    let stand_in = sites.emptied();
    let mut compiler = Compiler {
        library,
        sites: std::mem::replace(sites, stand_in),
        unit,
        shared: std::mem::take(shared),
        definitions,
        labels,
        readings: HashMap::default(),
        follows_a_pattern: false,
        scope: HashMap::default(),
        declared: Vec::new(),
        tracks: BTreeSet::new(),
        lacks_a_file: false,
        frames: Vec::new(),
        mistakes: Vec::new(),
        failed: false,
    };
    compiler.bring_in_shelf();
    let mut errors = parsed.errors.iter().filter(|error| !error.is_warning()).peekable();
    let mut statements = Vec::new();
    for section in parsed.statements.split_inclusive(|statement| statement.kind == StatementKind::Hush) {
        compiler.tracks = statement::track_names(section);
        for statement in section {
            let defines = matches!(statement.kind, StatementKind::Let { .. } | StatementKind::Synth { .. });
            if is_used && !defines && !matches!(statement.kind, StatementKind::Use(_)) {
                continue;
            }
            while errors.next_if(|error| error.span.end < statement.span.start).is_some() {}
            if errors.peek().is_none_or(|error| error.span.start > statement.span.end) {
                statements.extend(compiler.checked_statement(statement));
            } else if let StatementKind::Let { name, .. } = &statement.kind {
                // The tree of a misread statement is a guess, so whatever else seems wrong with it may not be.
                compiler.define(name, Known::Failed);
            } else {
                compiler.follows_a_pattern = true;
            }
        }
    }
    let exports = if is_used { compiler.exports() } else { Vec::new() };
    (*sites, *shared) = (compiler.sites, compiler.shared);
    shared.exports.push(exports);
    shared.lack_a_file.push(compiler.lacks_a_file);
    (statements, compiler.mistakes)
}

struct Compiler<'a> {
    library: &'static Library,
    sites: Sites,
    unit: &'a Unit,
    shared: Shared<'a>,
    /// The name and the whole of the first `let` of each name, wherever it stands.
    definitions: HashMap<&'a str, (Span, Span)>,
    /// The label of the first track of each name.
    labels: HashMap<&'a str, Span>,
    /// What each name in the current statement was taken to be, by where it starts.
    readings: HashMap<usize, Reading>,
    /// Whether the statement above ends in a pattern.
    follows_a_pattern: bool,
    /// What each name means here, innermost last.
    scope: HashMap<&'a str, Vec<Binding>>,
    /// Every name that has been given a meaning so far, in order.
    declared: Vec<&'a str>,
    /// The names of the tracks between the `hush` above and the `hush` below.
    tracks: BTreeSet<&'a str>,
    /// Whether a `use` above has failed, so that an unknown name may be no mistake of its own.
    lacks_a_file: bool,
    /// The statement's chunk, then those of the lambdas that are open inside it.
    frames: Vec<Frame>,
    mistakes: Vec<Mistake>,
    failed: bool,
}

impl<'a> Compiler<'a> {
    /// The chunk of one statement, unless compiling it meets an error.
    fn chunk(&mut self, compile: impl FnOnce(&mut Self)) -> Option<Chunk> {
        self.failed = false;
        self.frames.push(Frame::default());
        compile(self);
        self.frames.pop().filter(|_| !self.failed).map(|frame| frame.chunk)
    }

    fn current(&mut self) -> &mut Chunk {
        &mut self.frame().chunk
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("code is only compiled inside a statement")
    }

    /// Appends an instruction with an origin of its own, and gives its index.
    fn emit(&mut self, op: Op, span: Span) -> usize {
        let origin = self.sites.add(Site { span, operator: None });
        self.emit_from(op, origin)
    }

    fn emit_from(&mut self, op: Op, origin: Origin) -> usize {
        let code = &mut self.current().code;
        code.push((op, origin));
        code.len() - 1
    }

    fn patch(&mut self, index: usize, op: Op) {
        self.current().code[index].0 = op;
    }

    fn constant(&mut self, value: Value, span: Span) {
        let index = append(&mut self.current().constants, value);
        self.emit(Op::Constant(index), span);
    }

    fn word(&mut self, text: &str, span: Span) {
        let tuning = self.unit.tunings.get(text);
        self.failed |= tuning.is_some_and(Option::is_none);
        let word = self.shared.word(tuning.and_then(Option::as_deref).unwrap_or(text));
        self.constant(Value::Word(word), span);
    }

    fn number(&mut self, number: &ast::Number) {
        if let Some(value) = self.value_of(number) {
            self.constant(value, number.span);
        }
    }

    fn value_of(&mut self, number: &ast::Number) -> Option<Value> {
        let read = || {
            let mut value = Value::number(&number.parts[0])?;
            for divisor in &number.parts[1..] {
                value = Operation::Div.apply(&value, &Value::number(divisor)?)?;
            }
            if number.negative { Operation::Sub.apply(&integer(0), &value) } else { Ok(value) }
        };
        read().map_err(|fault| self.error(MistakeKind::Number(fault), number.span)).ok()
    }

    /// Pushes the library's function for a piece of notation, whatever the score has done with its name.
    fn standard(&mut self, name: &str, span: Span) {
        match self.library.get(name) {
            Some(builtin) => self.builtin(builtin, span),
            None => self.error(MistakeKind::UnknownName { near: None }, span),
        }
    }

    fn builtin(&mut self, builtin: &'static strd_vm::Builtin, span: Span) {
        let index = append(&mut self.current().builtins, builtin);
        self.emit(Op::Builtin(index), span);
    }

    fn error(&mut self, kind: MistakeKind, span: Span) {
        self.failed = true;
        self.mistakes.push(Mistake { kind, span });
    }

    fn warn(&mut self, kind: MistakeKind, span: Span) {
        if !self.is_flooded() {
            self.mistakes.push(Mistake { kind, span });
        }
    }

    /// Whether further mistakes will go unshown, so that none is worth a search.
    fn is_flooded(&self) -> bool {
        self.mistakes.len() >= MAX_DIAGNOSTICS
    }
}

/// Adds an item to a chunk's table and gives its index, which the limit on a score's length keeps within 32 bits.
fn append<T>(table: &mut Vec<T>, item: T) -> u32 {
    table.push(item);
    (table.len() - 1) as u32
}

fn integer(value: i64) -> Value {
    Value::from(value)
}

/// The chance that a `?` with no number drops an event.
fn even_chance() -> Value {
    Value::from(strd_vm::Ratio::new(1, 2))
}
