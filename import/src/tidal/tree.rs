//! The part of Haskell that people play with.

use strd_grammar::Span;

#[derive(Clone, Debug)]
pub(super) struct Expr<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Form<'a> {
    Number(&'a str),
    /// Without its quotes.
    Text(&'a str),
    Name(&'a str),
    Apply(Box<Expr<'a>>, Vec<Expr<'a>>),
    /// A section lacks one side, and an operator in parentheses both.
    Infix(Option<Box<Expr<'a>>>, &'a str, Option<Box<Expr<'a>>>),
    List(Vec<Expr<'a>>),
    Tuple(Vec<Expr<'a>>),
    /// `[first .. last]` or `[first, second .. last]`.
    Range(Vec<Expr<'a>>),
    Lambda(Vec<&'a str>, Box<Expr<'a>>),
    If(Vec<Expr<'a>>),
    /// Statements, of which all but the last are definitions if this is a value.
    Block(Vec<Expr<'a>>),
    Let(&'a str, Box<Expr<'a>>),
}

impl<'a> Expr<'a> {
    /// Whether it, or anything inside it, passes the test.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        let inside = |expr: &Self| expr.any(test);
        test(self)
            || match &self.form {
                Form::Number(_) | Form::Text(_) | Form::Name(_) => false,
                Form::Apply(function, arguments) => inside(function) || arguments.iter().any(inside),
                Form::Infix(left, _, right) => [left, right].into_iter().flatten().any(|side| inside(side)),
                Form::List(all) | Form::Tuple(all) | Form::Range(all) | Form::If(all) | Form::Block(all) => {
                    all.iter().any(inside)
                }
                Form::Lambda(_, body) | Form::Let(_, body) => inside(body),
            }
    }

    pub fn mentions(&self, names: &[&str]) -> bool {
        self.any(&|expr| matches!(expr.form, Form::Name(name) if names.contains(&name)))
    }

    /// What it calls and with what, however that is written: `f a b`, `(f a) b` or `f a $ b`.
    pub fn as_call(&self) -> (&Self, Vec<&Self>) {
        let (function, more) = match &self.form {
            Form::Apply(function, arguments) => (function, Vec::from_iter(arguments)),
            Form::Infix(Some(function), "$", Some(argument)) => (function, vec![&**argument]),
            _ => return (self, Vec::new()),
        };
        let (head, mut arguments) = function.as_call();
        arguments.extend(more);
        (head, arguments)
    }
}
