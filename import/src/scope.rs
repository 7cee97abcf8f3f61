//! The names that a song defines, and how a value is best written for the parameter that takes it.

use std::collections::{HashMap, HashSet};

use strd_grammar::Span;
use strd_vm::{Builtin, Kind, Library};

use crate::code::{Code, Item};
use crate::notation::{bare_word, is_name, is_number};
use crate::remark::{Obstacle, Result};
use crate::{MAX_DEPTH, Names, words};

/// Work is counted in the bytes of values, and a node of the tree costs 8.
const LEAST_WORK: usize = 1_000_000;
const WORK_FOR_A_BYTE: usize = 64;

/// What is known of a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    Number,
    /// A pattern of numbers or words.
    Values,
    Controls,
    /// With its length.
    List(Option<usize>),
    #[default]
    Unknown,
}

pub(crate) struct Scope<'a> {
    pub library: &'static Library,
    /// The score around the text, if that is one statement of it and not a song.
    pub score: Option<&'a Names>,
    /// Whether the song may use a function that counts steps.
    pub counts_steps: bool,
    /// Every word of the song, and every name that has been made up.
    taken: HashSet<String>,
    /// The name in strd for each of the song's own, innermost last.
    names: HashMap<String, Vec<String>>,
    /// By the name in strd.
    shapes: HashMap<String, Vec<Shape>>,
    depth: usize,
    work_left: usize,
}

impl<'a> Scope<'a> {
    pub fn new(library: &'static Library, text: &str, defined: &[&str]) -> Self {
        let taken: HashSet<_> = words(text).map(String::from).collect();
        let is_stepwise = |word: &String| {
            let builtin = library.get(word).filter(|builtin| !builtin.names.contains(&"timeCat"));
            builtin.is_some_and(|builtin| builtin.group == "steps")
                || word.starts_with("s_")
                || ["steps", "poly", "stepcat", "timecat"].contains(&word.as_str())
        };
        let (counts_steps, names, shapes) = (taken.iter().any(is_stepwise), HashMap::new(), HashMap::new());
        let mut scope = Self {
            library,
            score: None,
            counts_steps,
            taken,
            names,
            shapes,
            depth: 0,
            work_left: LEAST_WORK + WORK_FOR_A_BYTE * text.len(),
        };
        defined.iter().for_each(|name| scope.define(name, name, Shape::Unknown));
        scope
    }

    pub fn in_score(library: &'static Library, statement: &str, score: &'a Names) -> Self {
        let defined = Vec::from_iter(words(statement).filter(|word| score.contains(word)));
        Self { score: Some(score), ..Self::new(library, statement, &defined) }
    }

    /// Goes one level deeper. [`Self::leave`] must follow, unless this fails.
    pub fn enter(&mut self, span: Span) -> Result<()> {
        self.spend(if self.depth < MAX_DEPTH { 8 } else { usize::MAX }, span)?;
        self.depth += 1;
        Ok(())
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    pub fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or(Obstacle::TooMuch.at(span))?;
        Ok(())
    }

    /// The name that one of the song's own is to have. It is another if strd cannot read it, or if it would hide a
    /// standard function that is `still_needed`.
    pub fn choose_name(&mut self, own: &str, still_needed: bool) -> String {
        let is_keyword = !is_name(own) || own.contains(['.', '#', '^']);
        let would_hide = still_needed && self.library.get(own).is_some();
        if !is_keyword && !would_hide {
            return own.to_owned();
        }
        let mut letters = own.chars().filter(|c| c.is_alphanumeric());
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        self.unused(&String::from_iter("my".chars().chain(first).chain(letters)))
    }

    /// The name for a `let`. The rest of a score would not know of another, so only a song's are changed.
    pub fn name_of_let(&mut self, own: &str) -> String {
        match self.name_of(own) {
            Some(name) => name.to_owned(),
            None => self.choose_name(own, self.score.is_none()),
        }
    }

    /// `stem`, with a number if the song has that word already.
    pub fn unused(&mut self, stem: &str) -> String {
        // Searching on from the count of names keeps a song with thousands of one stem quick.
        let numbers = (2..20).chain(self.taken.len()..);
        let mut names = [stem.to_owned()].into_iter().chain(numbers.map(|number| format!("{stem}{number}")));
        let is_free = |name: &str| self.library.get(name).is_none() && !self.score.is_some_and(|it| it.contains(name));
        names.find(|name| is_free(name) && self.taken.insert(name.clone())).unwrap_or_default()
    }

    pub fn define(&mut self, own: &str, name: &str, shape: Shape) {
        self.names.entry(own.to_owned()).or_default().push(name.to_owned());
        self.shapes.entry(name.to_owned()).or_default().push(shape);
    }

    /// Ends the innermost meaning of a name.
    pub fn forget(&mut self, own: &str) {
        let name = self.names.get_mut(own).and_then(Vec::pop);
        name.and_then(|name| self.shapes.get_mut(&name)?.pop());
    }

    /// What strd calls one of the song's own names.
    pub fn name_of(&self, own: &str) -> Option<&str> {
        self.names.get(own)?.last().map(String::as_str)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.shapes.get(name).is_some_and(|shapes| !shapes.is_empty())
    }

    /// The standard function that some code calls.
    pub fn builtin(&self, code: &Code) -> Option<&'static Builtin> {
        self.library.get(code.callee().filter(|name| !self.is_defined(name))?)
    }

    pub fn shape(&self, code: &Code) -> Shape {
        let builtin = self.builtin(code);
        match code {
            Code::Number(_) => Shape::Number,
            Code::Word(_) | Code::Steps(_) => Shape::Values,
            Code::List(items) if items.iter().any(|item| item.key.is_some()) => Shape::Unknown,
            Code::List(items) => Shape::List(Some(items.iter().filter(|item| item.code.is_some()).count())),
            Code::Name(name) if builtin.is_none() => {
                self.shapes.get(name).and_then(|shapes| shapes.last()).copied().unwrap_or_default()
            }
            Code::Arithmetic(left, _, right) => match (self.shape(left), self.shape(right)) {
                (Shape::Number, shape) | (shape, _) => shape,
            },
            Code::Chain(Some(start), links) => {
                links.iter().flat_map(|link| &link.code).fold(self.shape(start), |shape, step| self.after(shape, step))
            }
            Code::Call(_, arguments) => match (builtin.map(Builtin::name), &arguments[..]) {
                _ if builtin.is_some_and(|builtin| builtin.control.is_some()) => Shape::Controls,
                (Some("upTo"), [Code::Number(count)]) => Shape::List(count.parse().ok()),
                (Some("upTo"), _) => Shape::List(None),
                (Some("map"), [_, list]) => self.shape(list),
                (Some("length"), _) => Shape::Number,
                (Some("run" | "irand"), _) => Shape::Values,
                (Some("stack" | "cat" | "seq"), [Code::List(items)]) => {
                    items.iter().find_map(|item| item.code.as_ref()).map_or(Shape::Unknown, |first| self.shape(first))
                }
                _ => Shape::Unknown,
            },
            _ if builtin.is_some_and(|builtin| builtin.parameters.is_empty()) => Shape::Values,
            _ => Shape::Unknown,
        }
    }

    /// The shape of a pattern after one more step of its chain.
    pub fn after(&self, shape: Shape, step: &Code) -> Shape {
        match self.builtin(step) {
            Some(builtin) if builtin.control.is_some() || matches!(builtin.group, "controls" | "samples") => {
                Shape::Controls
            }
            Some(builtin) if builtin.name() == "voicing" => Shape::Controls,
            Some(builtin) if !matches!(builtin.group, "pick" | "values") => match shape {
                Shape::Number => Shape::Values,
                _ => shape,
            },
            _ => Shape::Unknown,
        }
    }

    /// The plainest way to write a value for a parameter of this kind.
    pub fn fit(&self, code: Code, kind: Kind) -> Code {
        let takes_number = matches!(kind, Kind::Number | Kind::Count | Kind::Value | Kind::Word);
        let is_bare = |text: &str| kind == Kind::Word && bare_word(text).is_some_and(|name| !self.is_defined(name));
        match code {
            Code::Steps(text) => {
                let inner = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or_default();
                if takes_number && is_number(inner) {
                    Code::number(inner)
                } else if is_bare(inner) && !(self.counts_steps && inner.contains(['*', '('])) {
                    Code::Steps(inner.to_owned())
                } else {
                    Code::Steps(text)
                }
            }
            Code::Word(word) if is_bare(&word) && is_name(&word) => Code::Steps(word),
            // Without parentheses, `note sine` would be the word.
            Code::Name(ref name) if kind == Kind::Word && !self.is_defined(name) => Code::Call(Box::new(code), vec![]),
            Code::Chain(None, links) if kind == Kind::Function => match &links[..] {
                [link] if link.operator == "#" && link.lead.comments.is_empty() => match &link.code {
                    Some(step @ Code::Call(..)) => step.clone(),
                    Some(step) if self.builtin(step).is_none_or(|builtin| builtin.control.is_none()) => step.clone(),
                    _ => Code::Chain(None, links),
                },
                _ => Code::Chain(None, links),
            },
            Code::List(items) if kind == Kind::Functions => {
                let fit = |item: Item| Item { code: item.code.map(|code| self.fit(code, Kind::Function)), ..item };
                Code::List(items.into_iter().map(fit).collect())
            }
            _ => code,
        }
    }
}
