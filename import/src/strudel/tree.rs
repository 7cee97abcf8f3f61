//! The part of JavaScript that songs are written in.
//!
//! Nodes live in an arena, so a chain of any length is dropped without recursion.

// Only the parser makes some of these forms.
#![cfg_attr(not(feature = "javascript"), allow(dead_code))]

use strd_grammar::Span;

use crate::remark::Obstacle;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr<'t> {
    pub form: Form<'t>,
    pub span: Span,
}

/// What a name or a literal says is read from the text, by its span.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form<'t> {
    Number,
    Boolean(bool),
    /// In single or double quotes.
    String,
    Template(&'t [Hole<'t>]),
    /// `this` is one too.
    Name,
    Array(&'t [Expr<'t>]),
    /// Its items are entries, unless they have no translation.
    Object(&'t [Expr<'t>]),
    Entry {
        key: &'t Expr<'t>,
        value: &'t Expr<'t>,
    },
    Spread(&'t Expr<'t>),
    Function(&'t Function<'t>),
    Unary(&'t str, &'t Expr<'t>),
    Binary(&'t Expr<'t>, &'t str, &'t Expr<'t>),
    Conditional(&'t [Expr<'t>; 3]),
    Index(&'t Expr<'t>, &'t Expr<'t>),
    Member(&'t Member<'t>),
    Call(&'t Expr<'t>, Arguments<'t>),
    /// In parentheses, or after `await`.
    Wrapped(&'t Expr<'t>),
    Assignment(&'t Expr<'t>, &'t str, &'t Expr<'t>),
    /// In a line that mixes the two languages: values and signs side by side, as strd has them.
    Mixed(&'t [Expr<'t>]),
    /// In such a line, a value that is strd already.
    Strd,
    Sign,
    /// JavaScript that has no translation.
    Other,
}

/// A `${ }` in backticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hole<'t> {
    pub span: Span,
    pub value: Expr<'t>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member<'t> {
    pub object: Expr<'t>,
    /// Where its `.` or `?.` starts.
    pub dot: usize,
    pub name: Span,
}

/// The arguments of one call, or the last few of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arguments<'t> {
    /// The parentheses.
    pub span: Span,
    /// Where the gap before the first of `values` starts.
    pub start: usize,
    pub values: &'t [Expr<'t>],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Function<'t> {
    pub parameters: &'t [Binding<'t>],
    pub body: Body<'t>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Body<'t> {
    Value(Expr<'t>),
    Block(Span, &'t [Statement<'t>]),
}

/// What is declared and its value, or a parameter and its default.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding<'t> {
    pub target: Expr<'t>,
    pub value: Option<Expr<'t>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement<'t> {
    pub form: StatementForm<'t>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementForm<'t> {
    Expression(Expr<'t>),
    Labelled(Span, Expr<'t>),
    /// `const` and `let` are lexical, and `var` is not.
    Declaration {
        is_lexical: bool,
        bindings: &'t [Binding<'t>],
    },
    Function {
        name: Expr<'t>,
        function: Expr<'t>,
    },
    Return(Expr<'t>),
    If(Expr<'t>, &'t Statement<'t>, Option<&'t Statement<'t>>),
    Block(&'t [Statement<'t>]),
    /// The branch of an `if` that does not run.
    Unreached,
    /// It cannot be read, or has no translation.
    Failed(Obstacle),
}

impl<'t> Expr<'t> {
    /// What stands inside any parentheses and `await`s.
    pub fn unwrapped(mut self) -> Self {
        while let Form::Wrapped(inner) = self.form {
            self = *inner;
        }
        self
    }

    pub fn is_spread(&self) -> bool {
        matches!(self.form, Form::Spread(_))
    }
}

impl<'t> Arguments<'t> {
    pub fn new(span: Span, values: &'t [Expr<'t>]) -> Self {
        Self { span, start: span.start, values }
    }

    pub fn only_first(self) -> Self {
        Self { values: &self.values[..1.min(self.values.len())], ..self }
    }

    pub fn after_first(self) -> Self {
        match self.values.split_first() {
            Some((first, values)) => Self { start: first.span.end, values, ..self },
            None => self,
        }
    }
}

impl Body<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Value(value) => value.span,
            Self::Block(span, _) => *span,
        }
    }
}
