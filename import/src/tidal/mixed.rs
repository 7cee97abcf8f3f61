//! Tells Tidal from strd that looks like it. Much strd can be read as Haskell, but would then mean something else.

use std::cell::RefCell;
use std::collections::HashSet;

use strd_vm::{Builtin, Kind};

use super::tree::{Expr, Form};
use super::{lex, parse};
use crate::scope::Scope;

/// Whether any statement of the text uses a way of strd's that Tidal lacks.
pub(crate) fn has_strd(text: &str, scope: &Scope) -> bool {
    let (tokens, _) = lex::lex(text);
    let blocks = Vec::from_iter(parse::blocks(&tokens).filter_map(|block| parse::parse(block).ok()));
    let judge = Judge { scope, bound: bound_names(&blocks) };
    blocks.iter().any(|block| block.any(&|expr| judge.is_strd(expr)))
}

/// Every name that a `let` or a function gives a meaning to, wherever it holds.
fn bound_names<'a>(blocks: &[Expr<'a>]) -> HashSet<&'a str> {
    let names = RefCell::new(HashSet::new());
    for block in blocks {
        block.any(&|expr| {
            match &expr.form {
                Form::Let(name, _) => names.borrow_mut().extend([*name]),
                Form::Lambda(parameters, _) => names.borrow_mut().extend(parameters),
                _ => {}
            }
            false
        });
    }
    names.into_inner()
}

struct Judge<'a> {
    scope: &'a Scope<'a>,
    bound: HashSet<&'a str>,
}

impl Judge<'_> {
    fn is_strd(&self, expr: &Expr) -> bool {
        match &expr.form {
            // `drums: …` and `// a comment`
            Form::Infix(_, ":" | "$:" | "//", _) => true,
            // `# fast 2`
            Form::Infix(_, "#", Some(step)) => {
                let (head, given) = step.as_call();
                self.builtin(head).is_some_and(|it| it.control.is_none() && given.len() < it.parameters.len())
            }
            // `gain 1/2`
            Form::Infix(Some(left), "/", Some(right)) => {
                left.span.end + 1 == right.span.start && matches!(left.form, Form::Apply(..) | Form::Infix(_, "#", _))
            }
            // `n [0, 4]` and `s bd`
            Form::Apply(function, given) => self.builtin(function).is_some_and(|builtin| match given[0].form {
                Form::List(_) => builtin.control.is_some(),
                Form::Name(name) => {
                    builtin.parameters.first().is_some_and(|first| first.kind == Kind::Word)
                        && !self.is_own(name)
                        && self.scope.library.get(name).is_none_or(|it| builtin.name() == "s" || it.control.is_some())
                }
                _ => false,
            }),
            _ => false,
        }
    }

    fn is_own(&self, name: &str) -> bool {
        self.bound.contains(name) || self.scope.is_defined(name)
    }

    fn builtin(&self, expr: &Expr) -> Option<&'static Builtin> {
        let Form::Name(name) = expr.form else { return None };
        self.scope.library.get(name).filter(|_| !self.is_own(name))
    }
}
