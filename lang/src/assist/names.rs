//! Where each of a score's own names is defined and used.

use std::collections::{BTreeSet, HashMap};

use strd_grammar::ast::{self, Expr, ExprKind, StatementKind};
use strd_grammar::{Span, parse};
use strd_vm::with_stack;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Value,
    Function,
    Parameter,
    Track,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub role: Role,
    pub definition: Span,
    /// The statement that defines it.
    pub statement: Span,
    /// With those that may be bare words.
    pub uses: Vec<Span>,
}

impl Name {
    pub fn places(&self) -> impl Iterator<Item = Span> {
        [self.definition].into_iter().chain(self.uses.iter().copied())
    }
}

#[derive(Default)]
struct Resolver<'a> {
    names: Vec<Name>,
    scope: HashMap<&'a str, Vec<usize>>,
    statement: Span,
}

impl<'a> Resolver<'a> {
    fn add(&mut self, name: &ast::Name, role: Role) -> usize {
        self.names.push(Name { role, definition: name.span, statement: self.statement, uses: Vec::new() });
        self.names.len() - 1
    }

    fn define(&mut self, name: &'a ast::Name, role: Role) {
        let index = self.add(name, role);
        self.scope.entry(&name.text).or_default().push(index);
    }

    fn function(&mut self, parameters: &'a [ast::Name], body: &'a Expr) {
        parameters.iter().for_each(|parameter| self.define(parameter, Role::Parameter));
        match &body.kind {
            ExprKind::Name(name) if let Some(index) = self.scope.get(name.as_str()).and_then(|all| all.last()) => {
                self.names[*index].uses.push(body.span);
            }
            ExprKind::Lambda { parameters, body } => with_stack(|| self.function(parameters, body)),
            _ => with_stack(|| body.children().into_iter().for_each(|child| self.function(&[], child))),
        }
        for parameter in parameters {
            self.scope.get_mut(parameter.text.as_str()).and_then(Vec::pop);
        }
    }
}

pub fn names(text: &str) -> Vec<Name> {
    let (statements, mut resolver) = (parse(text).statements, Resolver::default());
    let (mut tracks, mut switches) = (HashMap::new(), Vec::new());
    for statement in &statements {
        resolver.statement = statement.span;
        match &statement.kind {
            StatementKind::Let { name, parameters, value } => {
                resolver.function(parameters, value);
                let is_function =
                    !parameters.is_empty() || value.starts_with_hole() || matches!(value.kind, ExprKind::Lambda { .. });
                resolver.define(name, if is_function { Role::Function } else { Role::Value });
                continue;
            }
            StatementKind::Track { name: Some(name), .. } => {
                _ = tracks.insert(&name.text, resolver.add(name, Role::Track))
            }
            other => switches.extend(other.switch().into_iter().flat_map(|(_, tracks)| tracks)),
        }
        statement.body().into_iter().for_each(|body| resolver.function(&[], body));
    }
    for switch in switches {
        tracks.get(&switch.text).into_iter().for_each(|index| resolver.names[*index].uses.push(switch.span));
    }
    resolver.names
}

/// The name and the whole of each `synth`.
pub fn synths(text: &str) -> Vec<(ast::Name, Span)> {
    let named = |statement: ast::Statement| match statement.kind {
        StatementKind::Synth { name, .. } => Some((name, statement.span)),
        _ => None,
    };
    parse(text).statements.into_iter().filter_map(named).collect()
}

/// The statements above some code that it needs, in order: its `let`s and theirs, and every `use` and `samples`.
pub fn needed_by(text: &str, code: Span) -> Vec<Span> {
    let is_source = |kind: &StatementKind| matches!(kind, StatementKind::Use(_) | StatementKind::Samples(_));
    let sources =
        parse(text).statements.into_iter().filter(|each| each.span.end <= code.start && is_source(&each.kind));
    let mut needed = BTreeSet::from_iter(sources.map(|each| each.span).chain([code]));
    for name in names(text).iter().rev().filter(|name| matches!(name.role, Role::Value | Role::Function)) {
        let is_in_needed =
            |at: &Span| needed.range(..Span::at(at.start + 1)).next_back().is_some_and(|span| at.end <= span.end);
        if name.statement.end <= code.start && name.uses.iter().any(is_in_needed) {
            needed.insert(name.statement);
        }
    }
    needed.into_iter().filter(|span| *span != code).collect()
}
