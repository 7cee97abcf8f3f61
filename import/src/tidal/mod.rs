//! Tidal's Haskell. The meaning is that of Tidal 1.7.

mod call;
mod deed;
mod expression;
mod facts;
mod lex;
mod mixed;
pub(crate) mod names;
mod notes;
mod parse;
mod spacing;
mod special;
mod template;
mod tree;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use strd_grammar::Span;
use strd_vm::Kind;

use self::deed::{Deed, Deeds, Track, track_name};
use self::facts::Facts;
pub(crate) use self::mixed::has_strd;
pub use self::names::{is_transition, renamed};
use self::notes::{MIDDLE_C, Sense, has_notes};
use self::tree::{Expr, Form};
use crate::code::{Code, Lead, Link};
use crate::comment::commented_out;
use crate::draft::{Draft, Piece, Translation, definition};
use crate::remark::{Difference, Obstacle, Result};
use crate::scope::Scope;

/// In cycles a second.
const USUAL_TEMPO: f64 = 0.5625;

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
    /// The `let`s that have notes in them, and no control.
    pitched: HashSet<&'a str>,
    /// Those of the present statement, and of each `let`.
    facts: Facts,
    facts_of: HashMap<&'a str, Facts>,
    /// Cycles a second, as far as reading can tell.
    tempo: f64,
    /// The notes here are added to others.
    is_relative: bool,
}

pub(crate) fn translate(text: &str, scope: Scope) -> Translation {
    let (tokens, comments) = lex::lex(text);
    let is_song = scope.score.is_none();
    let mut reader = Reader::new(Draft::new(text, comments), scope);
    let mut deeds = Deeds::default();
    for block in parse::blocks(&tokens) {
        match parse::parse(block) {
            Ok(statements) => deeds.add(&statements, &mut reader.scope),
            Err(failure) => deeds.all.push((block[0].span.to(block[block.len() - 1].span), Err(failure))),
        }
    }
    reader.song(&deeds.all);
    let mut done = reader.draft.finish();
    let is_code = |piece: &Piece| piece.source.is_some();
    if is_song
        && !done.pieces.iter().any(|piece| is_code(piece) && piece.text.starts_with("setcps"))
        && let Some(first) = done.pieces.iter().position(is_code)
    {
        let gap = std::mem::replace(&mut done.pieces[0].gap, "\n\n");
        let source = done.pieces[first].source;
        done.pieces.insert(0, Piece { gap, text: format!("setcps {USUAL_TEMPO} // Tidal's own tempo"), source });
    }
    done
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
            facts: Facts::default(),
            facts_of: HashMap::new(),
            tempo: USUAL_TEMPO,
            is_relative: false,
        }
    }

    fn song(&mut self, deeds: &[(Span, Result<Deed<'a>>)]) {
        let plays = |deed: &Result<Deed>| matches!(deed, Ok(deed @ Deed::Track(_)) if !deed.is_ending());
        // One statement of a score that stops a track is meant to.
        let last_to_play = deeds.iter().rposition(|(_, deed)| plays(deed)).filter(|_| self.scope.score.is_none());
        let is_ending = |index, deed: &Deed| deed.is_ending() && last_to_play.is_some_and(|last| index > last);
        let last_of_each: HashMap<_, _> =
            HashMap::from_iter(deeds.iter().enumerate().filter_map(|(index, (_, deed))| match deed {
                Ok(deed @ Deed::Track(Track { name, .. })) if !is_ending(index, deed) => Some((name, index)),
                _ => None,
            }));
        for (index, (span, deed)) in deeds.iter().enumerate() {
            let outcome = deed.as_ref().map_err(Clone::clone).and_then(|deed| {
                let lines = self.deed(deed, *span)?;
                let difference = match deed {
                    _ if is_ending(index, deed) => Difference::Ending,
                    Deed::Track(Track { name, .. }) if last_of_each.get(name) != Some(&index) => Difference::Replaced,
                    _ => return Ok(lines),
                };
                self.draft.differs(*span, difference);
                Ok(vec![commented_out(&lines.join("\n"))])
            });
            self.draft.statement(*span, outcome);
        }
    }

    fn whole(&mut self, expr: &Expr<'a>, kind: Kind, sense: Sense) -> Result<Code> {
        self.facts = Facts::of(expr, &self.facts_of, &|name| self.pitched.contains(name));
        self.is_relative = false;
        if self.facts.n_is_pitch() && self.facts.has_sound && !self.facts.has_synth {
            self.draft.differs(expr.span, Difference::SampleNumberAsNote);
        }
        let code = self.expression(expr, sense)?;
        Ok(self.scope.fit(code, kind))
    }

    /// A pattern as SuperDirt would sound it, on an orbit that is counted from 1.
    fn played(&mut self, body: &Expr<'a>, orbit: usize) -> Result<Code> {
        let mut code = self.whole(body, Kind::Pattern, Sense::Controls)?;
        let starts_line = self.draft.text[body.span.range()].contains('\n');
        let lead = || Lead { comments: Vec::new(), starts_line };
        // A pattern with no notes is at Tidal's note 0.
        if self.facts.moves_note && !self.facts.sets_note {
            let middle_c = Code::call("note", [Code::number(MIDDLE_C)]);
            code = code.then(Link { lead: lead(), operator: "|+", code: Some(middle_c) });
        }
        if self.facts.counts_speed_in_cycles() {
            let tempo = Code::call("speed", [Code::number(self.tempo)]);
            code = code.then(Link { lead: lead(), operator: "|*", code: Some(tempo) });
        }
        if self.facts.needs_converting(orbit) {
            code = code.then(Link { lead: lead(), ..Code::call("fromDirt", [Code::number(orbit)]).into() });
        }
        Ok(code)
    }

    fn deed(&mut self, deed: &Deed<'a>, span: Span) -> Result<Vec<String>> {
        let line = match deed {
            Deed::Let(own, value) => self.define(own, value)?,
            Deed::Track(track) => return self.track(track, span),
            // A score starts from cycle 0 anyway.
            Deed::Action | Deed::Other("resetCycles", _) => commented_out(&self.draft.text[span.range()]),
            // A score plays it, and Tidal does not.
            Deed::Pattern(body) if self.scope.score.is_some() => {
                self.whole(body, Kind::Pattern, Sense::Plain)?.to_string()
            }
            Deed::Pattern(body) => {
                return Err(match body.as_call().0.form {
                    Form::Name(name) => Obstacle::UnknownName(name.to_owned()).at(span),
                    _ => Obstacle::Construct.at(span),
                });
            }
            Deed::Other(name, arguments) => self.command(name, arguments, span)?,
        };
        Ok(vec![line])
    }

    fn define(&mut self, own: &'a str, value: &Expr<'a>) -> Result<String> {
        self.used_as_notes.clear();
        let is_melody = matches!(value.form, Form::Text(text) if has_notes(text));
        let tune = is_melody.then(|| self.expression(value, Sense::Pitch).ok()).flatten();
        _ = if tune.is_some() { self.tunes.insert(own) } else { self.tunes.remove(own) };
        let sense = self.if_controls(value, Sense::Controls);
        let code = self.whole(value, Kind::Anything, sense).map(|code| tune.unwrap_or(code))?;
        let is_tune = |expr: &Expr| match expr.form {
            Form::Text(text) => has_notes(text),
            Form::Name(name) => name == "scale" || self.pitched.contains(name),
            _ => false,
        };
        if !value.mentions(&["n", "s", "sound", "note", own]) && value.any(&is_tune) {
            self.pitched.insert(own);
        }
        if let Form::Lambda(parameters, _) = &value.form {
            self.takes_notes.insert(own, self.notes_among(parameters));
        }
        let name = self.scope.name_of_let(own);
        self.scope.define(own, &name, self.scope.shape(&code));
        self.lets.insert(own, Rc::new(value.clone()));
        self.facts_of.insert(own, self.facts);
        Ok(definition(&name, &code))
    }

    fn track(&mut self, track: &Track<'a>, span: Span) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        if let Some((kind, cycles)) = &track.transition {
            lines.push(format!("{} {}", kind.keyword(), self.whole(cycles, Kind::Number, Sense::Number)?));
        }
        if track.is_eased {
            let difference = if lines.is_empty() { Difference::Transition } else { Difference::LastingTransition };
            self.draft.differs(span, difference);
        }
        let orbit = track.name.strip_prefix('d').and_then(|number| number.parse().ok()).filter(|orbit| *orbit > 0);
        lines.push(format!("{}: {}", track.name, self.played(&track.body, orbit.unwrap_or(1))?));
        Ok(lines)
    }

    fn command(&mut self, name: &str, arguments: &[Expr<'a>], span: Span) -> Result<String> {
        Ok(match (name, arguments) {
            ("hush" | "panic", []) => "hush".to_owned(),
            ("unsoloAll", []) => "unsolo".to_owned(),
            ("mute" | "unmute" | "solo" | "unsolo", [track]) => format!("{name} {}", track_name(track)?),
            ("setcps", [tempo]) => {
                self.tempo = tempo.number().unwrap_or(self.tempo);
                format!("{name} {}", self.whole(tempo, Kind::Number, Sense::Plain)?)
            }
            // Old Tidal counted two beats to a cycle.
            ("bps", [tempo]) => {
                format!("setcps {}", self.whole(tempo, Kind::Number, Sense::Plain)?.arithmetic('/', Code::number(2)))
            }
            ("once" | "asap" | "first", [body]) => format!("once {}", self.played(body, 1)?),
            ("all", [change]) => Code::call("all", [self.whole(change, Kind::Function, Sense::Controls)?]).to_string(),
            _ => return Err(Obstacle::UnknownName(name.to_owned()).at(span)),
        })
    }
}
