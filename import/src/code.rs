//! strd code as a tree, which the translators build and rearrange before it is written.

use strd_grammar::Span;

use crate::MAX_DEPTH;
use crate::comment::Comment;
use crate::remark::{Obstacle, Result};

/// A level of the original becomes up to three here: a chain, a call in it, and the list that the call takes.
const MAX_HEIGHT: usize = 3 * MAX_DEPTH;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Code {
    Number(String),
    Name(String),
    /// Written in single quotes.
    Word(String),
    /// Mini-notation, as it is to be written.
    Steps(String),
    /// With no arguments, it is a name in parentheses.
    Call(Box<Code>, Vec<Code>),
    Arithmetic(Box<Code>, char, Box<Code>),
    /// Without a start, it is a function.
    Chain(Option<Box<Code>>, Vec<Link>),
    /// A record, if its items have keys.
    List(Vec<Item>),
    Lambda(Vec<String>, Box<Code>),
    If(Box<[Code; 3]>),
    /// The strd of a mixed line, as it is to be written.
    Written(String, Binding),
}

/// How loosely a piece of code holds together, which decides where it needs parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Atom,
    Call,
    Product,
    Sum,
    Chain,
    /// It reaches as far right as it can.
    Open,
}

/// What stood before a step or an item in the original.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lead {
    pub comments: Vec<Comment>,
    pub starts_line: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub lead: Lead,
    pub operator: &'static str,
    /// `None` if only its comments are left.
    pub code: Option<Code>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Item {
    pub lead: Lead,
    pub key: Option<String>,
    /// `None` if only its comments are left.
    pub code: Option<Code>,
}

impl From<Code> for Item {
    fn from(code: Code) -> Self {
        Self { code: Some(code), ..Self::default() }
    }
}

impl From<Code> for Link {
    fn from(code: Code) -> Self {
        Self { lead: Lead::default(), operator: "#", code: Some(code) }
    }
}

impl Code {
    pub fn name(name: &str) -> Self {
        Self::Name(name.to_owned())
    }

    pub fn number(value: impl ToString) -> Self {
        Self::Number(value.to_string())
    }

    pub fn call(name: &str, arguments: impl IntoIterator<Item = Code>) -> Self {
        Self::name(name).applied(arguments.into_iter().collect())
    }

    pub fn applied(self, more: Vec<Code>) -> Self {
        match self {
            _ if more.is_empty() => self,
            Self::Call(function, arguments) => Self::Call(function, arguments.into_iter().chain(more).collect()),
            _ => Self::Call(Box::new(self), more),
        }
    }

    pub fn list(items: impl IntoIterator<Item = Code>) -> Self {
        Self::List(items.into_iter().map(Item::from).collect())
    }

    /// One number divided by another is a fraction.
    pub fn arithmetic(self, sign: char, right: Self) -> Self {
        match (&self, &right) {
            (Self::Number(above), Self::Number(below)) if sign == '/' && !below.contains(['/', '-']) => {
                Self::Number(format!("{above}/{below}"))
            }
            _ => Self::Arithmetic(Box::new(self), sign, Box::new(right)),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Number(text) => Self::Number(text.strip_prefix('-').map_or_else(|| format!("-{text}"), String::from)),
            _ => Self::number(0).arithmetic('-', self),
        }
    }

    pub fn then(self, link: impl Into<Link>) -> Self {
        match self {
            Self::Chain(start, mut links) => {
                links.push(link.into());
                Self::Chain(start, links)
            }
            _ => Self::Chain(Some(Box::new(self)), vec![link.into()]),
        }
    }

    /// A function, which needs no name for its last parameter if that only starts its chain.
    pub fn lambda(mut parameters: Vec<String>, body: Self) -> Self {
        let body = match body {
            Self::Chain(Some(start), links)
                if matches!(&*start, Self::Name(name) if parameters.last() == Some(name)
                    && !links.iter().flat_map(|link| &link.code).any(|code| code.mentions(name)))
                    && links.iter().any(|link| link.code.is_some()) =>
            {
                parameters.pop();
                Self::Chain(None, links)
            }
            other => other,
        };
        if parameters.is_empty() { body } else { Self::Lambda(parameters, Box::new(body)) }
    }

    pub fn binding(&self) -> Binding {
        match self {
            Self::Number(_) | Self::Name(_) | Self::Word(_) | Self::Steps(_) | Self::List(_) => Binding::Atom,
            Self::Call(..) => Binding::Call,
            Self::Arithmetic(_, '+' | '-', _) => Binding::Sum,
            Self::Arithmetic(..) => Binding::Product,
            Self::Chain(Some(_), _) => Binding::Chain,
            Self::Chain(None, _) | Self::Lambda(..) | Self::If(_) => Binding::Open,
            Self::Written(_, binding) => *binding,
        }
    }

    /// The name that it calls, or is.
    pub fn callee(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Call(function, _) => function.callee(),
            _ => None,
        }
    }

    pub fn mentions(&self, wanted: &str) -> bool {
        self.any(&|code| match code {
            Self::Name(name) => name == wanted,
            Self::Steps(text) => text.contains(&format!("({wanted})")),
            Self::Written(text, _) => crate::words(text).any(|word| word == wanted),
            _ => false,
        })
    }

    /// Whether it, or anything inside it, passes the test.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.any_child(&|child| child.any(test))
    }

    fn is_higher_than(&self, height: usize) -> bool {
        height == 0 || self.any_child(&|child| child.is_higher_than(height - 1))
    }

    fn any_child(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        match self {
            Self::Number(_) | Self::Name(_) | Self::Word(_) | Self::Steps(_) | Self::Written(..) => false,
            Self::Call(function, arguments) => test(function) || arguments.iter().any(test),
            Self::Arithmetic(left, _, right) => test(left) || test(right),
            Self::Chain(start, links) => {
                start.as_deref().is_some_and(test) || links.iter().flat_map(|link| &link.code).any(test)
            }
            Self::List(items) => items.iter().flat_map(|item| &item.code).any(test),
            Self::Lambda(_, body) => test(body),
            Self::If(parts) => parts.iter().any(test),
        }
    }
}

/// Code is written and dropped by recursion. Whatever can make it nest deeper than its original checks it here.
pub(crate) fn shallow(code: Code, span: Span) -> Result<Code> {
    if code.is_higher_than(MAX_HEIGHT) { Err(Obstacle::TooMuch.at(span)) } else { Ok(code) }
}
