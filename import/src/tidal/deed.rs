//! What each statement of a song does: define a name, play a track, or give a command.

use std::collections::HashMap;

use strd_grammar::Span;
use strd_grammar::ast::Transition;

use super::names::{self, is_transition};
use super::template;
use super::tree::{Expr, Form};
use crate::remark::{Obstacle, Result};
use crate::scope::Scope;
use crate::table::{lists, partner};

const COMMANDS: &str = "hush panic unsoloAll unsolo mute unmute solo setcps bps resetCycles once asap first all";

/// The transitions that strd has something like, with the cycles that each takes unless it is told.
const FADES: &str = "xfade 4  xfadeIn 4  clutch 2  clutchIn 2  interpolate 4  interpolateIn 4";
const WAITS: &str = "anticipate 8  anticipateIn 8  jumpIn 1  jumpIn' 1  jumpMod 1";

/// How many times a function that plays may call another.
const DEEPEST_ACTION: usize = 8;

pub(super) enum Deed<'a> {
    Let(&'a str, Expr<'a>),
    /// A `let` that plays tracks or gives commands. It is written out wherever it is used.
    Action,
    Track(Track<'a>),
    Other(&'a str, Vec<Expr<'a>>),
    /// One that no track plays.
    Pattern(Expr<'a>),
}

pub(super) struct Track<'a> {
    pub name: String,
    pub body: Expr<'a>,
    /// Whether it comes in by a transition.
    pub is_eased: bool,
    /// The statement that is nearest to that transition, and its cycles.
    pub transition: Option<(Transition, Expr<'a>)>,
}

impl Deed<'_> {
    pub fn is_ending(&self) -> bool {
        match self {
            Self::Track(track) => matches!(track.body.form, Form::Name("silence")),
            Self::Other(name, _) => matches!(*name, "hush" | "panic"),
            Self::Let(..) | Self::Action | Self::Pattern(_) => false,
        }
    }
}

#[derive(Default)]
pub(super) struct Deeds<'a> {
    pub all: Vec<(Span, Result<Deed<'a>>)>,
    actions: HashMap<&'a str, Expr<'a>>,
}

impl<'a> Deeds<'a> {
    pub fn add(&mut self, statement: &Expr<'a>, scope: &mut Scope) {
        self.add_within(statement, None, 0, scope);
    }

    /// `call` is the use of an action that the statement is part of.
    fn add_within(&mut self, statement: &Expr<'a>, call: Option<Span>, depth: usize, scope: &mut Scope) {
        let span = call.unwrap_or(statement.span);
        let (head, given) = statement.as_call();
        let deed = match (&head.form, &given[..]) {
            (Form::Block(statements), []) => {
                for each in statements {
                    self.add_within(each, call, depth, scope);
                }
                return;
            }
            (Form::Let(name, value), []) if self.acts(value) => {
                self.actions.insert(name, (**value).clone());
                Ok(Deed::Action)
            }
            (Form::Let(name, value), []) => {
                self.actions.remove(name);
                Ok(Deed::Let(name, (**value).clone()))
            }
            (Form::Name(name), _) if let Some(action) = self.actions.get(name) => {
                match template::applied(action, &given, span, scope) {
                    Ok(body) if depth < DEEPEST_ACTION => return self.add_within(&body, Some(span), depth + 1, scope),
                    Ok(_) => Err(Obstacle::Construct.at(span)),
                    Err(failure) => Err(failure),
                }
            }
            (Form::Name(name), _) => plain(name, &given).unwrap_or_else(|| Ok(Deed::Pattern(statement.clone()))),
            _ => Ok(Deed::Pattern(statement.clone())),
        };
        self.all.push((span, deed));
    }

    /// Whether a value plays a track or gives a command, once it has all its arguments.
    fn acts(&self, value: &Expr) -> bool {
        let (head, given) = value.as_call();
        match &head.form {
            Form::Lambda(parameters, body) => !body.as_call().0.mentions(parameters) && self.acts(body),
            Form::Block(statements) => statements.last().is_some_and(|last| self.acts(last)),
            Form::Name("p") => given.first().is_some_and(|track| track_name(track).is_ok()),
            Form::Name("first" | "all") => false,
            Form::Name(name) if names::is_channel(name) => !given.is_empty(),
            Form::Name(name) => lists(COMMANDS, name) || is_transition(name) || self.actions.contains_key(name),
            _ => false,
        }
    }
}

fn plain<'a>(name: &'a str, given: &[&Expr<'a>]) -> Option<Result<Deed<'a>>> {
    let track = |name: String, body: &Expr<'a>, how: Option<(&str, &[&Expr<'a>])>| {
        let transition = how.and_then(|(how, values)| transition(how, values, body.span));
        Deed::Track(Track { name, body: body.clone(), is_eased: how.is_some_and(|(how, _)| how != "jump"), transition })
    };
    Some(match given {
        [body] if names::is_channel(name) => Ok(track(name.to_owned(), body, None)),
        [id, body] if name == "p" => track_name(id).map(|id| track(id, body, None)),
        [id, values @ .., body] if is_transition(name) => {
            track_name(id).map(|id| track(id, body, Some((name, values))))
        }
        // Before Tidal 1.0: `t1 (xfadeIn 8) $ …`
        [how, body] if let Some(number) = name.strip_prefix('t').filter(|number| number.parse::<u8>().is_ok()) => {
            let (Expr { form: Form::Name(how), .. }, values) = how.as_call() else { return None };
            Ok(track(format!("d{number}"), body, Some((how, &values))))
        }
        [tempo] if name == "cps" => Ok(Deed::Other("setcps", vec![(*tempo).clone()])),
        _ if lists(COMMANDS, name) => Ok(Deed::Other(name, given.iter().copied().cloned().collect())),
        _ => return None,
    })
}

fn transition<'a>(name: &str, values: &[&Expr<'a>], span: Span) -> Option<(Transition, Expr<'a>)> {
    let fade = partner(FADES, name).map(|usual| (Transition::Crossfade, usual));
    let (kind, usual) = fade.or(partner(WAITS, name).map(|usual| (Transition::Snap, usual)))?;
    Some((kind, values.first().map_or(Expr { form: Form::Number(usual), span }, |cycles| (*cycles).clone())))
}

pub(super) fn track_name(track: &Expr) -> Result<String> {
    let plain = |name: &str| name.replace(|c: char| !c.is_alphanumeric(), "_");
    match track.form {
        Form::Text(name) if name.starts_with(char::is_alphabetic) => Ok(plain(name)),
        Form::Number(name) | Form::Text(name) => Ok(format!("d{}", plain(name))),
        _ => Err(Obstacle::Construct.at(track.span)),
    }
}
