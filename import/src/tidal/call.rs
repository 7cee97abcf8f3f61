//! Names and calls. Tidal puts the pattern last, so `f $ g $ p` becomes the chain `p # g # f`.

use strd_vm::{Builtin, Kind};

use super::Reader;
use super::expression::{is_signal, joined};
use super::names::{self, RANDOM, SIGNALS};
use super::notes::{MIDDLE_C, Sense, shifted};
use super::tree::{Expr, Form};
use crate::code::{Code, Lead};
use crate::notation;
use crate::remark::{Concern, Difference, Obstacle, Result};
use crate::table::lists;

/// The groups of functions that move events and leave their values alone.
const MOVERS: &str = "build time rhythm condition layer steps tidal";
const MOVERS_THAT_COUNT: &str = "run scan binary binaryN quantise pure";

impl<'a> Reader<'a> {
    pub(super) fn call(
        &mut self,
        whole: &Expr<'a>,
        head: &Expr<'a>,
        given: &[&Expr<'a>],
        sense: Sense,
    ) -> Result<Code> {
        let Form::Name(name) = head.form else {
            let function = self.expression(head, if sense == Sense::Pitch { Sense::Interval } else { sense })?;
            let notes = match &head.form {
                Form::Lambda(parameters, _) => self.notes_among(parameters),
                _ => Vec::new(),
            };
            return if sense == Sense::Pitch {
                self.raised(whole)
            } else {
                self.applied(function, head, given, &notes, sense)
            };
        };
        if let Some(own) = self.scope.name_of(name).map(Code::name) {
            return self.own(whole, head, (name, own), given, sense);
        }
        if lists(RANDOM, name) || lists(SIGNALS, name) {
            self.draft.differs(head.span, if lists(RANDOM, name) { Difference::Random } else { Difference::Signal });
        }
        let is_gappy = |first: &&Expr| matches!(first.form, Form::Text(text) if text.contains('('));
        if lists("sew stitch while inv", name) && given.first().is_some_and(is_gappy) {
            self.draft.differs(head.span, Difference::FalseRests);
        }
        if name.starts_with("jux") && given.last().is_some_and(|pattern| pattern.mentions(&["pan"])) {
            self.draft.differs(head.span, Difference::PanBeforeJux);
        }
        match (name, given) {
            ("True" | "False", []) => Ok(Code::number(u8::from(name == "True"))),
            ("negate", [Expr { form: Form::Number(number), .. }])
                if sense == Sense::Pitch
                    && let Some(note) = shifted(&format!("-{number}"), MIDDLE_C) =>
            {
                Ok(Code::Number(note))
            }
            ("negate", _) if sense == Sense::Pitch => self.raised(whole),
            ("swing", _) => {
                let third = Expr { form: Form::Text("1%3"), ..*head };
                self.call(whole, &Expr { form: Form::Name("swingBy"), ..*head }, &[&[&third], given].concat(), sense)
            }
            // Tidal gives a span as a pair.
            ("within" | "zoom" | "compress", [Expr { form: Form::Tuple(ends), .. }, rest @ ..])
                if !matches!(ends[0].form, Form::Tuple(_)) =>
            {
                self.call(whole, head, &[&Vec::from_iter(ends), rest].concat(), sense)
            }
            ("negate", [value]) => Ok(self.expression(value, sense)?.negated()),
            ("pF" | "pI" | "pS" | "pN", [Expr { form: Form::Text(key), span }, rest @ ..]) => {
                let control = Code::call("param", [notation::word(key, *span)?]);
                let values = rest.iter().map(|value| self.expression(value, Sense::Plain));
                Ok(control.applied(values.collect::<Result<_>>()?))
            }
            ("scale", [names, degrees]) => {
                let names = self.expression(names, Sense::Scale)?;
                let step = Code::call("scale", [self.scope.fit(names, Kind::Word)]);
                let notes = self.expression(degrees, Sense::Number)?.then(step);
                Ok(if sense == Sense::Pitch { notes } else { notes.then(Code::call("sub", [Code::number(MIDDLE_C)])) })
            }
            ("euclid", [_, _, pattern]) if is_one_step(pattern) => self.standard(whole, head, name, given, sense),
            _ if let Some((stem, rest, arity)) = names::helper(name) => {
                let function = self.draft.helper(&mut self.scope, stem, rest);
                match given.split_last() {
                    Some((pattern, before)) if given.len() == arity && rest.contains("p = ") => {
                        let step = self.applied(function, head, before, &[], Sense::Plain)?;
                        let lead = self.lead_before(before.last().unwrap_or(&head), pattern);
                        Ok(joined(self.expression(pattern, sense)?, step, lead))
                    }
                    _ if sense == Sense::Pitch => self.raised(whole),
                    _ => self.applied(function, head, given, &[], sense),
                }
            }
            _ => self.standard(whole, head, names::renamed(name).unwrap_or(name), given, sense),
        }
    }

    /// Tidal's line break comes after a function, and ours before it.
    fn lead_before(&self, function_end: &Expr, pattern: &Expr) -> Lead {
        Lead { comments: Vec::new(), ..self.draft.lead(function_end.span.end, pattern.span.start) }
    }

    /// Which of the parameters of a function that has just been translated it takes for notes.
    pub(super) fn notes_among(&self, parameters: &[&str]) -> Vec<bool> {
        parameters.iter().map(|each| self.used_as_notes.contains(each)).collect()
    }

    /// One of the song's own names.
    fn own(
        &mut self,
        whole: &Expr<'a>,
        head: &Expr<'a>,
        (name, code): (&'a str, Code),
        given: &[&Expr<'a>],
        sense: Sense,
    ) -> Result<Code> {
        let takes_notes = matches!(sense, Sense::Pitch | Sense::Interval);
        if let Some(value) = self.lets.get(name).filter(|_| given.is_empty()).cloned() {
            if self.tunes.contains(name) {
                return if sense == Sense::Pitch { Ok(code) } else { self.expression(&value, sense) };
            }
            let has_notes = value.mentions(&["note", "up"]) || (self.n_is_pitch && value.mentions(&["n"]));
            let was_not_pitched = self.n_is_pitch && value.mentions(&["n"]) && !self.pitched.contains(name);
            if (takes_notes && self.pitched.contains(name))
                || sense == Sense::Scale
                || was_not_pitched
                || (self.is_relative && has_notes)
            {
                return self.expression(&value, sense);
            }
        }
        if sense == Sense::Pitch {
            return self.raised(whole);
        }
        if sense == Sense::Scale {
            return Err(Obstacle::Construct.at(whole.span));
        }
        self.used_as_notes.extend(takes_notes.then_some(name));
        let notes = self.takes_notes.get(name).cloned().unwrap_or_default();
        self.applied(code, head, given, &notes, sense)
    }

    /// A call of a function that is not a standard one.
    fn applied(
        &mut self,
        function: Code,
        head: &Expr,
        given: &[&Expr<'a>],
        notes: &[bool],
        sense: Sense,
    ) -> Result<Code> {
        let sense_of = |index| if notes.get(index) == Some(&true) { Sense::Interval } else { sense };
        let mut arguments = Vec::new();
        for (index, each) in given.iter().enumerate() {
            arguments.push(self.expression(each, sense_of(index))?);
        }
        let is_step =
            |last: &mut Code| matches!(last, Code::Chain(Some(_), _)) || matches!(function, Code::Chain(None, _));
        Ok(match arguments.pop_if(is_step) {
            Some(pattern) => {
                let lead = self
                    .lead_before(given.len().checked_sub(2).map_or(head, |index| given[index]), given[given.len() - 1]);
                joined(pattern, function.applied(arguments), lead)
            }
            None => function.applied(arguments),
        })
    }

    fn standard(
        &mut self,
        whole: &Expr<'a>,
        head: &Expr<'a>,
        name: &str,
        given: &[&Expr<'a>],
        sense: Sense,
    ) -> Result<Code> {
        let Form::Name(theirs) = head.form else { return Err(Obstacle::Construct.at(head.span)) };
        let is_checked =
            |builtin: &&Builtin| builtin.control.is_some() || name == "euclid" || names::renamed(theirs).is_some();
        let Some(builtin) = self.scope.library.get(name).filter(is_checked) else {
            return self.without(whole, head, theirs, given, sense);
        };
        if builtin.control.is_some() {
            return self.control(builtin, head, (theirs, name), given);
        }
        let is_mover =
            lists(MOVERS, builtin.group) || matches!(builtin.name(), "segment" | "arp" | "degradeBy" | "degrade");
        if sense == Sense::Pitch && (!is_mover || lists(MOVERS_THAT_COUNT, name)) {
            return self.raised(whole);
        }
        let parameters = &builtin.parameters;
        if given.len() > parameters.len() {
            return Err(Obstacle::Arguments(theirs.to_owned()).at(whole.span));
        }
        let is_step = given.len() == parameters.len()
            && parameters.last().is_some_and(|last| last.kind == Kind::Pattern)
            && parameters.iter().filter(|each| each.kind == Kind::Pattern).count() == 1;
        let (before, pattern) = given.split_at(given.len() - usize::from(is_step));
        let said = self.draft.done.remarks.len();
        let mut start = pattern.first().map(|pattern| self.expression(pattern, sense)).transpose()?;
        // Tidal reads a signal in the middle of a step, and strd at its start.
        if let ("segment", [Expr { form: Form::Number(count), .. }]) = (name, before)
            && let Some(count) = count.parse::<u32>().ok().filter(|count| *count > 0)
            && start.as_ref().is_some_and(is_signal)
        {
            let half = Code::call("early", [Code::Number(format!("1/{}", 2 * u64::from(count)))]);
            start = start.map(|signal| signal.then(half));
            let is_mended = |remark: &mut crate::Remark| remark.concern == Concern::Differs(Difference::Signal);
            self.draft.done.remarks.extract_if(said.., is_mended).for_each(drop);
        }
        let arguments =
            before.iter().zip(parameters).map(|(each, parameter)| self.argument(name, parameter.kind, each, sense));
        let step = arguments.collect::<Result<Vec<_>>>().map(|arguments| Code::call(name, arguments));
        match start {
            Some(start) => self.step(start, head, before, pattern[0], step),
            None => step,
        }
    }

    /// Adds a step to a pattern, or else a comment with the call that could not be translated.
    fn step(&mut self, start: Code, head: &Expr, before: &[&Expr], pattern: &Expr, step: Result<Code>) -> Result<Code> {
        let last = before.last().unwrap_or(&head);
        let mut lead = self.lead_before(last, pattern);
        match step {
            Ok(step) if step == Code::name("id") => Ok(start),
            Ok(step) => Ok(joined(start, step, lead)),
            Err(failure) => {
                self.draft.leave_out(&mut lead, head.span.to(last.span), failure)?;
                Ok(start.then(crate::code::Link { lead, operator: "#", code: None }))
            }
        }
    }

    /// A function that strd lacks is left out, if what follows its `$` can play without it.
    fn without(
        &mut self,
        whole: &Expr<'a>,
        head: &Expr,
        name: &str,
        given: &[&Expr<'a>],
        sense: Sense,
    ) -> Result<Code> {
        let failure = Obstacle::UnknownName(name.to_owned()).at(head.span);
        match (&whole.form, given.split_last()) {
            (Form::Infix(_, "$", _), Some((pattern, before))) if pattern.mentions(&["s", "sound", "n", "note"]) => {
                let start = self.expression(pattern, sense)?;
                self.step(start, head, before, pattern, Err(failure))
            }
            _ => Err(failure),
        }
    }

    fn argument(&mut self, function: &str, kind: Kind, expr: &Expr<'a>, sense: Sense) -> Result<Code> {
        let code = match (kind, &expr.form) {
            (Kind::Patterns, Form::List(items)) => self.list(expr.span, items, sense, function == "stack")?,
            (Kind::Tuples, Form::List(pairs)) => {
                // A weight is never a note. It comes first in `timeCat`, and last in the random choices.
                let senses = if function.starts_with('w') { [sense, Sense::Number] } else { [Sense::Number, sense] };
                let mut pair = |pair: &Expr<'a>| match &pair.form {
                    Form::Tuple(two) if two.len() == 2 => {
                        Ok(Code::list([self.expression(&two[0], senses[0])?, self.expression(&two[1], senses[1])?]))
                    }
                    _ => Err(Obstacle::Construct.at(pair.span)),
                };
                Code::list(pairs.iter().map(&mut pair).collect::<Result<Vec<_>>>()?)
            }
            (Kind::Pattern | Kind::Patterns, _) => self.expression(expr, sense)?,
            (Kind::Function | Kind::Functions, _) => {
                let outer = std::mem::take(&mut self.is_relative);
                let code = self.expression(expr, if sense == Sense::Pitch { Sense::Interval } else { sense });
                self.is_relative = outer;
                code?
            }
            (Kind::Number, _) => self.expression(expr, Sense::Number)?,
            _ => self.expression(expr, Sense::Plain)?,
        };
        let is_one = kind == Kind::Functions && !matches!(code, Code::List(_));
        Ok(self.scope.fit(code, if is_one { Kind::Function } else { kind }))
    }

    fn control(
        &mut self,
        control: &Builtin,
        head: &Expr,
        (theirs, name): (&str, &str),
        given: &[&Expr<'a>],
    ) -> Result<Code> {
        let is_note = matches!(theirs, "note" | "up") || (theirs == "n" && self.n_is_pitch);
        let sense = match control.parameters[0].kind {
            _ if is_note && self.is_relative => Sense::Interval,
            _ if is_note => Sense::Pitch,
            Kind::Word => Sense::Plain,
            _ => Sense::Number,
        };
        if let Some(control) = names::other_range(control.name()) {
            self.draft.differs(head.span, Difference::Range(control));
        }
        let name = if is_note { "note" } else { name };
        match given {
            [] if sense == Sense::Pitch => {
                Ok(Code::Chain(None, vec![Code::call("add", [Code::number(MIDDLE_C)]).into(), Code::name(name).into()]))
            }
            [] => Ok(Code::name(name)),
            [value] => {
                let (value, kind) = (
                    self.expression(value, sense)?,
                    self.scope.library.get(name).unwrap_or(control).parameters[0].kind,
                );
                Ok(Code::call(name, [self.scope.fit(value, kind)]))
            }
            _ => Err(Obstacle::Arguments(theirs.to_owned()).at(head.span)),
        }
    }
}

/// Whether a pattern is the same all through every cycle, so that it makes no difference how it is cut up.
fn is_one_step(pattern: &Expr) -> bool {
    !pattern.any(&|expr| match &expr.form {
        Form::Text(text) => !text.chars().all(|c| c.is_alphanumeric() || ":.'".contains(c)),
        Form::Name(name) => !lists("s sound n note gain speed pan", name),
        Form::Number(_) | Form::Apply(..) | Form::Infix(_, "#", _) => false,
        _ => true,
    })
}
