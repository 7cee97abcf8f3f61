//! What names mean: `let`s, parameters, captures, the library and bare words.

use std::sync::Arc;

use foldhash::HashMap;
use strd_grammar::Span;
use strd_grammar::ast::{Expr, Name};
use strd_vm::{Builtin, Chunk, Op, Value};

use super::{Compiler, Known, MistakeKind, Want, append};
use crate::kinds::Reading;
use crate::suggest::{is_worth_offering, nearest};

/// How many of the score's latest names are compared with a misspelt one.
const MOST_SEARCHED: usize = 4_096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binding {
    Global(u32),
    /// A parameter of the lambda whose frame lies at `depth`.
    Parameter {
        depth: usize,
        index: u32,
    },
}

/// A chunk that is being written.
#[derive(Default)]
pub(super) struct Frame {
    pub chunk: Chunk,
    captured: Vec<Binding>,
    capture_indices: HashMap<Binding, u32>,
}

impl<'a> Compiler<'a> {
    /// Gives the name a new slot for the statements below.
    pub(super) fn define(&mut self, name: &'a Name, known: Known) -> u32 {
        let slot = append(&mut self.shared.globals, known);
        self.declare_global(&name.text, slot);
        slot
    }

    pub(super) fn declare_global(&mut self, name: &'a str, slot: u32) {
        self.declare(name, Binding::Global(slot));
    }

    pub(super) fn slot(&self, name: &str) -> Option<u32> {
        if let Binding::Global(slot) = self.binding(name)? { Some(slot) } else { None }
    }

    pub(super) fn name(&mut self, name: &str, span: Span, want: Want) -> Known {
        let (known, reading) = self.resolve(name, span, want);
        self.readings.extend(reading.map(|reading| (span.start, reading)));
        known
    }

    fn resolve(&mut self, name: &str, span: Span, want: Want) -> (Known, Option<Reading>) {
        if let Some(binding) = self.binding(name) {
            self.load(binding, span);
            if want == Want::Word {
                let word = append(&mut self.current().constants, Value::word(name));
                self.emit(Op::WordUnlessPlain(word), span);
                return (Known::Nothing, self.slot(name).map(Reading::GlobalOrWord));
            }
            return match binding {
                Binding::Global(slot) => (self.shared.globals[slot as usize], Some(Reading::Global(slot))),
                Binding::Parameter { .. } => (Known::Nothing, Some(Reading::Parameter)),
            };
        }
        match self.library.get(name) {
            Some(builtin) if want != Want::Word => {
                self.builtin(builtin, span);
                (Known::Builtin { builtin, given: 0 }, Some(Reading::Standard(builtin)))
            }
            _ if want == Want::Word || (needs_no_quotes(name) && !want.is_callable()) => {
                self.word(name, span);
                (Known::Word, Some(Reading::Word))
            }
            _ if self.lacks_a_file => {
                self.failed = true;
                (Known::Failed, None)
            }
            _ => {
                let kind = self.why_unknown(name, span);
                let is_misspelt = !matches!(kind, MistakeKind::UnknownName { near: None });
                self.error(kind, span);
                (Known::Failed, Some(Reading::Undefined { is_misspelt }))
            }
        }
    }

    /// The library's function of this name, unless the score has taken the name.
    pub(super) fn unshadowed(&self, name: &str) -> Option<&'static Builtin> {
        self.library.get(name).filter(|_| self.binding(name).is_none())
    }

    pub(super) fn lambda(&mut self, parameters: &'a [Name], body: &'a Expr, span: Span) {
        let depth = self.frames.len();
        for (parameter, index) in parameters.iter().zip(0..) {
            self.declare(&parameter.text, Binding::Parameter { depth, index });
        }
        self.closure(parameters.len() as u32, span, |this| {
            this.expression(body, Want::Value);
        });
        for parameter in parameters {
            self.scope.get_mut(parameter.text.as_str()).and_then(Vec::pop);
        }
    }

    /// Compiles `body` as a chunk of its own, then the code that captures what it uses and makes a function of it.
    pub(super) fn closure(&mut self, arity: u32, span: Span, body: impl FnOnce(&mut Self)) {
        self.frames.push(Frame::default());
        body(self);
        let Frame { chunk, captured, .. } = self.frames.pop().expect("the body closes the frames that it opens");
        let chunk = Chunk { arity, captures: captured.len() as u32, ..chunk };
        for binding in captured {
            self.load(binding, span);
        }
        let index = append(&mut self.current().lambdas, Arc::new(chunk));
        self.emit(Op::Closure(index), span);
    }

    fn declare(&mut self, name: &'a str, binding: Binding) {
        self.declared.push(name);
        self.scope.entry(name).or_default().push(binding);
    }

    fn binding(&self, name: &str) -> Option<Binding> {
        self.scope.get(name)?.last().copied()
    }

    fn load(&mut self, binding: Binding, span: Span) {
        let here = self.frames.len() - 1;
        let op = match binding {
            Binding::Global(slot) if here == 0 => Op::Global(slot),
            Binding::Parameter { depth, index } if depth == here => Op::Local(index),
            _ => {
                let Frame { captured, capture_indices, .. } = self.frame();
                Op::Captured(*capture_indices.entry(binding).or_insert_with(|| append(captured, binding)))
            }
        };
        self.emit(op, span);
    }

    pub(super) fn why_unknown(&self, name: &str, span: Span) -> MistakeKind {
        match self.definitions.get(name) {
            Some((_, statement)) if statement.start <= span.start => MistakeKind::UsedInOwnLet,
            Some((definition, _)) => MistakeKind::UsedBeforeLet { definition: *definition },
            None if self.labels.contains_key(name) => MistakeKind::TrackAsName { label: self.labels[name] },
            None if self.is_flooded() => MistakeKind::UnknownName { near: None },
            None => {
                let recent = self.declared.iter().rev().take(MOST_SEARCHED).copied();
                let own = recent.filter(|name| self.binding(name).is_some());
                let standard = self.library.iter().filter(|builtin| is_worth_offering(builtin, &self.unit.source.text));
                let standard = standard.flat_map(|builtin| builtin.names.iter().copied());
                MistakeKind::UnknownName { near: nearest(name, own.chain(standard)).map(str::to_owned) }
            }
        }
    }
}

/// Whether an undefined name is a word anywhere: it starts with a capital, or is a pitch with its octave.
fn needs_no_quotes(name: &str) -> bool {
    let octave = name.strip_prefix(|letter| matches!(letter, 'a'..='g'));
    let octave = octave.map(|rest| rest.trim_start_matches(['#', 'b', 's', 'f']));
    let is_octave = |text: &str| !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_digit());
    name.starts_with(char::is_uppercase) || octave.is_some_and(is_octave)
}
