//! Tidal's Haskell. The meaning is that of Tidal 1.7.

mod call;
mod expression;
mod lex;
mod mixed;
pub(crate) mod names;
mod notes;
mod parse;
mod tree;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use strd_grammar::Span;
use strd_vm::Kind;

pub(crate) use self::mixed::has_strd;
pub use self::names::{is_transition, renamed};
use self::notes::{Sense, has_notes};
use self::tree::{Expr, Form};
use crate::code::Code;
use crate::comment::commented_out;
use crate::draft::{Draft, Piece, Translation, definition};
use crate::remark::{Difference, Obstacle, Result};
use crate::scope::Scope;
use crate::table::lists;

const USUAL_TEMPO: &str = "setcps 0.5625 // Tidal's own tempo";

const COMMANDS: &str = "hush panic unsoloAll unsolo mute unmute solo setcps once asap first all";

struct Reader<'a> {
    draft: Draft<'a>,
    scope: Scope<'a>,
    /// The values of the `let`s, which are written out again where they are taken in another sense.
    lets: HashMap<&'a str, Rc<Expr<'a>>>,
    /// Those that are a string of notes, and have been written as pitches.
    tunes: HashSet<&'a str>,
    /// For each of the song's functions, which of its parameters are notes.
    takes_notes: HashMap<&'a str, Vec<bool>>,
    /// The parameters that have been taken for notes.
    used_as_notes: HashSet<&'a str>,
    /// The `let`s in which `n` is a note, and whether it is in the present statement.
    pitched: HashSet<&'a str>,
    n_is_pitch: bool,
    /// The notes here are added to others.
    is_relative: bool,
}

enum Deed<'t, 'a> {
    Let(&'a str, &'t Expr<'a>),
    Track {
        name: String,
        body: &'t Expr<'a>,
        is_transition: bool,
    },
    Other(&'a str, Vec<&'t Expr<'a>>),
    /// One that no track plays.
    Pattern(&'t Expr<'a>),
}

impl Deed<'_, '_> {
    fn is_ending(&self) -> bool {
        match self {
            Self::Track { body, .. } => matches!(body.form, Form::Name("silence")),
            Self::Other(name, _) => matches!(*name, "hush" | "panic"),
            Self::Let(..) | Self::Pattern(_) => false,
        }
    }
}

pub(crate) fn translate(text: &str, scope: Scope) -> Translation {
    let (tokens, comments) = lex::lex(text);
    let is_song = scope.score.is_none();
    let mut reader = Reader::new(Draft::new(text, comments), scope);
    let blocks =
        parse::blocks(&tokens).map(|block| (block[0].span.to(block[block.len() - 1].span), parse::parse(block)));
    let (blocks, mut deeds) = (Vec::from_iter(blocks), Vec::new());
    for (span, block) in &blocks {
        match block {
            Ok(block) => gather(block, &mut deeds),
            Err(failure) => deeds.push((*span, Err(failure.clone()))),
        }
    }
    reader.song(&deeds);
    let mut done = reader.draft.finish();
    let is_code = |piece: &Piece| piece.source.is_some();
    if is_song
        && !done.pieces.iter().any(|piece| is_code(piece) && piece.text.starts_with("setcps"))
        && let Some(first) = done.pieces.iter().position(is_code)
    {
        let gap = std::mem::replace(&mut done.pieces[0].gap, "\n\n");
        let source = done.pieces[first].source;
        done.pieces.insert(0, Piece { gap, text: USUAL_TEMPO.to_owned(), source });
    }
    done
}

fn gather<'t, 'a>(statement: &'t Expr<'a>, deeds: &mut Vec<(Span, Result<Deed<'t, 'a>>)>) {
    let (head, arguments) = statement.as_call();
    let deed = match (&head.form, &arguments[..]) {
        (Form::Block(statements), []) => return statements.iter().for_each(|each| gather(each, deeds)),
        (Form::Let(name, value), []) => Ok(Deed::Let(name, value)),
        (Form::Name(name), [body]) if names::is_channel(name) => {
            Ok(Deed::Track { name: (*name).to_owned(), body, is_transition: false })
        }
        (Form::Name(name), [track, .., body]) if *name == "p" || is_transition(name) => {
            track_name(track).map(|track| Deed::Track { name: track, body, is_transition: *name != "p" })
        }
        (Form::Name(name), _) if lists(COMMANDS, name) => Ok(Deed::Other(name, arguments)),
        _ => Ok(Deed::Pattern(statement)),
    };
    deeds.push((statement.span, deed));
}

fn track_name(track: &Expr) -> Result<String> {
    match track.form {
        Form::Number(number) if number.parse::<u32>().is_ok() => Ok(format!("d{number}")),
        Form::Text(name) if name.starts_with(char::is_alphabetic) => {
            Ok(name.replace(|c: char| !c.is_alphanumeric(), "_"))
        }
        _ => Err(Obstacle::Construct.at(track.span)),
    }
}

impl<'a> Reader<'a> {
    fn new(draft: Draft<'a>, scope: Scope<'a>) -> Self {
        Self {
            draft,
            scope,
            lets: HashMap::new(),
            tunes: HashSet::new(),
            takes_notes: HashMap::new(),
            used_as_notes: HashSet::new(),
            pitched: HashSet::new(),
            n_is_pitch: false,
            is_relative: false,
        }
    }

    fn song(&mut self, deeds: &[(Span, Result<Deed<'_, 'a>>)]) {
        let plays = |deed: &Result<Deed>| matches!(deed, Ok(deed @ Deed::Track { .. }) if !deed.is_ending());
        // One statement of a score that stops a track is meant to.
        let last_to_play = deeds.iter().rposition(|(_, deed)| plays(deed)).filter(|_| self.scope.score.is_none());
        let is_ending = |index, deed: &Deed| deed.is_ending() && last_to_play.is_some_and(|last| index > last);
        let last_of_each: HashMap<_, _> =
            HashMap::from_iter(deeds.iter().enumerate().filter_map(|(index, (_, deed))| match deed {
                Ok(deed @ Deed::Track { name, .. }) if !is_ending(index, deed) => Some((name, index)),
                _ => None,
            }));
        for (index, (span, deed)) in deeds.iter().enumerate() {
            let outcome = deed.as_ref().map_err(Clone::clone).and_then(|deed| {
                let line = self.deed(deed, *span)?;
                let difference = match deed {
                    _ if is_ending(index, deed) => Difference::Ending,
                    Deed::Track { name, .. } if last_of_each.get(name) != Some(&index) => Difference::Replaced,
                    _ => return Ok(vec![line]),
                };
                self.draft.differs(*span, difference);
                Ok(vec![commented_out(&line)])
            });
            self.draft.statement(*span, outcome);
        }
    }

    /// Whether `n` stands for notes here, and not for the numbers of samples.
    fn is_pitched(&self, statement: &Expr) -> bool {
        let is_melody = |expr: &Expr| match expr.form {
            Form::Text(text) => has_notes(text),
            Form::Name(name) => name == "scale" || self.pitched.contains(name),
            _ => false,
        };
        statement.any(&|expr| match &expr.form {
            Form::Name(name) => {
                self.pitched.contains(name) && self.lets.get(name).is_some_and(|it| it.mentions(&["n"]))
            }
            Form::Apply(function, arguments) => {
                matches!(function.form, Form::Name("n")) && arguments.iter().any(|each| each.any(&is_melody))
            }
            Form::Infix(Some(function), "$", Some(argument)) => {
                matches!(function.form, Form::Name("n")) && argument.any(&is_melody)
            }
            _ => false,
        })
    }

    fn whole(&mut self, expr: &Expr<'a>, kind: Kind) -> Result<Code> {
        self.n_is_pitch = self.is_pitched(expr);
        self.is_relative = false;
        let is_synth =
            |expr: &Expr| matches!(expr.form, Form::Text(text) if text.contains("super") || text.contains("midi"));
        if self.n_is_pitch && expr.mentions(&["s", "sound"]) && !expr.any(&is_synth) {
            self.draft.differs(expr.span, Difference::SampleNumberAsNote);
        }
        let code = self.expression(expr, Sense::Plain)?;
        Ok(self.scope.fit(code, kind))
    }

    fn deed(&mut self, deed: &Deed<'_, 'a>, span: Span) -> Result<String> {
        match deed {
            Deed::Let(own, value) => {
                self.used_as_notes.clear();
                let is_melody = matches!(value.form, Form::Text(text) if has_notes(text));
                let tune = is_melody.then(|| self.expression(value, Sense::Pitch).ok()).flatten();
                _ = if tune.is_some() { self.tunes.insert(own) } else { self.tunes.remove(own) };
                let code = self.whole(value, Kind::Anything).map(|code| tune.unwrap_or(code))?;
                let is_tune =
                    |expr: &Expr| matches!(expr.form, Form::Text(text) if has_notes(text)) || expr.mentions(&["scale"]);
                if self.n_is_pitch || (!value.mentions(&["n", "s", "sound", "note"]) && value.any(&is_tune)) {
                    self.pitched.insert(own);
                }
                if let Form::Lambda(parameters, _) = &value.form {
                    self.takes_notes.insert(own, self.notes_among(parameters));
                }
                let name = self.scope.name_of_let(own);
                self.scope.define(own, &name, self.scope.shape(&code));
                self.lets.insert(own, Rc::new((*value).clone()));
                Ok(definition(&name, &code))
            }
            Deed::Track { name, body, is_transition } => {
                if *is_transition {
                    self.draft.differs(span, Difference::Transition);
                }
                Ok(format!("{name}: {}", self.whole(body, Kind::Pattern)?))
            }
            // A score plays it, and Tidal does not.
            Deed::Pattern(body) if self.scope.score.is_some() => Ok(self.whole(body, Kind::Pattern)?.to_string()),
            Deed::Pattern(body) => Err(match body.as_call().0.form {
                Form::Name(name) => Obstacle::UnknownName(name.to_owned()).at(span),
                _ => Obstacle::Construct.at(span),
            }),
            Deed::Other(name, arguments) => match (*name, &arguments[..]) {
                ("hush" | "panic", []) => Ok("hush".to_owned()),
                ("unsoloAll", []) => Ok("unsolo".to_owned()),
                ("mute" | "unmute" | "solo" | "unsolo", [track]) => Ok(format!("{name} {}", track_name(track)?)),
                ("setcps", [tempo]) => Ok(format!("setcps {}", self.whole(tempo, Kind::Number)?)),
                ("once" | "asap" | "first", [body]) => Ok(format!("once {}", self.whole(body, Kind::Pattern)?)),
                ("all", [change]) => Ok(Code::call("all", [self.whole(change, Kind::Function)?]).to_string()),
                _ => Err(Obstacle::UnknownName((*name).to_owned()).at(span)),
            },
        }
    }
}
