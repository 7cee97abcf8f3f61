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
    pub fn call(name: &'a str, arguments: Vec<Self>, span: Span) -> Self {
        Self { form: Form::Apply(Box::new(Self { form: Form::Name(name), span }), arguments), span }
    }

    fn children(&self) -> Vec<&Self> {
        match &self.form {
            Form::Number(_) | Form::Text(_) | Form::Name(_) => Vec::new(),
            Form::Apply(function, arguments) => [&**function].into_iter().chain(arguments).collect(),
            Form::Infix(left, _, right) => [left, right].into_iter().flatten().map(Box::as_ref).collect(),
            Form::List(all) | Form::Tuple(all) | Form::Range(all) | Form::If(all) | Form::Block(all) => {
                all.iter().collect()
            }
            Form::Lambda(_, body) | Form::Let(_, body) => vec![body],
        }
    }

    /// Itself and all that is inside it.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|expr| waiting.extend(expr.children())))
    }

    /// Whether it, or anything inside it, passes the test.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        self.descendants().any(test)
    }

    /// The work of copying it.
    pub fn size(&self) -> usize {
        8 * self.descendants().count()
    }

    pub fn is_deeper_than(&self, depth: usize) -> bool {
        depth == 0 || self.children().into_iter().any(|child| child.is_deeper_than(depth - 1))
    }

    /// Changes it, and then what is inside it if `change` says to go on.
    pub fn change(&mut self, change: &mut dyn FnMut(&mut Self) -> bool) {
        if !change(self) {
            return;
        }
        let children: Vec<&mut Self> = match &mut self.form {
            Form::Number(_) | Form::Text(_) | Form::Name(_) => Vec::new(),
            Form::Apply(function, arguments) => [&mut **function].into_iter().chain(arguments).collect(),
            Form::Infix(left, _, right) => [left, right].into_iter().flatten().map(Box::as_mut).collect(),
            Form::List(all) | Form::Tuple(all) | Form::Range(all) | Form::If(all) | Form::Block(all) => {
                all.iter_mut().collect()
            }
            Form::Lambda(_, body) | Form::Let(_, body) => vec![body],
        };
        for child in children {
            child.change(change);
        }
    }

    /// Its value, if it is a number or a sum of numbers.
    pub fn number(&self) -> Option<f64> {
        match &self.form {
            Form::Number(number) => number.parse().ok(),
            Form::Infix(Some(left), sign @ ("+" | "-" | "*" | "/" | "%"), Some(right)) => {
                let (left, right) = (left.number()?, right.number()?);
                Some(match *sign {
                    "+" => left + right,
                    "-" => left - right,
                    "*" => left * right,
                    _ => left / right,
                })
            }
            Form::Apply(function, values) if matches!(function.form, Form::Name("negate")) => {
                Some(-values[0].number()?)
            }
            _ => None,
        }
        .filter(|number| number.is_finite())
    }

    /// Whether its form alone shows it to be a function.
    pub fn is_function(&self) -> bool {
        matches!(self.form, Form::Lambda(..) | Form::Infix(None, ..) | Form::Infix(_, _, None) | Form::Infix(_, ".", _))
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
