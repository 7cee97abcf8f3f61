//! Values and operators.

use std::rc::Rc;

use strd_grammar::Span;
use strd_vm::Kind;

use super::Reader;
use super::names::{JOINS, LEFT_FIRST, RIGHT_FIRST, SIGNALS, renamed};
use super::notes::{self, MIDDLE_C, Sense};
use super::tree::{Expr, Form};
use crate::code::{Code, Item, Lead, Link};
use crate::notation;
use crate::remark::{Difference, Failure, Obstacle, Result};
use crate::scope::Shape;
use crate::table::{lists, partner};

/// The longest list that `[a .. b]` is written out as.
const LONGEST_RANGE: usize = 1024;

impl<'a> Reader<'a> {
    pub(super) fn expression(&mut self, expr: &Expr<'a>, sense: Sense) -> Result<Code> {
        self.scope.enter(expr.span)?;
        let code = self.any_expression(expr, sense);
        self.scope.leave();
        code
    }

    /// Notes from something that can only give semitones.
    pub(super) fn raised(&mut self, expr: &Expr<'a>) -> Result<Code> {
        Ok(self.expression(expr, Sense::Interval)?.arithmetic('+', Code::number(MIDDLE_C)))
    }

    /// The sense for a value that may not be what the track plays. It is taken for that only if it looks like it.
    pub(super) fn if_controls(&self, expr: &Expr, sense: Sense) -> Sense {
        let is_control =
            |expr: &Expr| matches!(expr.form, Form::Name("s" | "sound" | "n" | "note") | Form::Infix(_, "#", _));
        if sense == Sense::Controls && !expr.any(&is_control) { Sense::Plain } else { sense }
    }

    /// What a name stands for, or else the value itself.
    pub(super) fn written(&self, expr: &Expr<'a>) -> Expr<'a> {
        match expr.form {
            Form::Name(name) if let Some(value) = self.lets.get(name) => (**value).clone(),
            _ => expr.clone(),
        }
    }

    fn any_expression(&mut self, expr: &Expr<'a>, sense: Sense) -> Result<Code> {
        let unsupported = Obstacle::Construct.at(expr.span);
        match &expr.form {
            _ if sense == Sense::Controls
                && let Some(control) = bare_control(expr) =>
            {
                self.expression(&control, sense)
            }
            Form::Number(number) if sense == Sense::Pitch => {
                notes::shifted(number, MIDDLE_C).map(Code::Number).ok_or(unsupported)
            }
            Form::Number(number) => Ok(Code::number(number)),
            Form::Text(text) => {
                self.scope.spend(text.len(), expr.span)?;
                if text.contains(['?', '|']) {
                    self.draft.differs(expr.span, Difference::Random);
                }
                notation::steps(&notes::rewritten(text, sense, expr.span)?, false, expr.span)
            }
            Form::Name(_) | Form::Apply(..) | Form::Infix(Some(_), "$", Some(_)) => {
                let (head, arguments) = expr.as_call();
                self.call(expr, head, &arguments, sense)
            }
            Form::Infix(left, operator, right) => {
                self.infix(expr, [left.as_deref(), right.as_deref()], operator, sense)
            }
            Form::List(items) | Form::Tuple(items) => {
                let are_all_controls = items.iter().all(|item| self.if_controls(item, sense) == sense);
                self.list(expr.span, items, if are_all_controls { sense } else { Sense::Plain }, false)
            }
            Form::Range(ends) => {
                let range = range(ends, if sense == Sense::Pitch { MIDDLE_C } else { 0 }).ok_or(unsupported)?;
                self.scope.spend(8 * range.len(), expr.span).map(|()| Code::list(range))
            }
            Form::Lambda(parameters, body) => {
                let (names, body) = self.with_names(parameters, body, |reader| reader.expression(body, sense))?;
                Ok(Code::lambda(names, body))
            }
            Form::If(parts) => {
                let [condition, then, otherwise] = [(0, Sense::Plain), (1, sense), (2, sense)]
                    .map(|(index, sense)| self.expression(&parts[index], sense));
                Ok(Code::If(Box::new([condition?, then?, otherwise?])))
            }
            Form::Block(statements) => self.local(expr, statements, sense),
            Form::Let(..) => Err(unsupported),
        }
    }

    fn with_names(
        &mut self,
        own: &[&'a str],
        body: &Expr,
        translate: impl FnOnce(&mut Self) -> Result<Code>,
    ) -> Result<(Vec<String>, Code)> {
        let mut names = Vec::new();
        for own in own {
            // Tidal's `sound` is our `s`, and its `n` may be our `note`.
            let is_needed = body.mentions(&["sound", "up", "scale", "midinote"]) || !matches!(*own, "n" | "s");
            let name = self.scope.choose_name(own, is_needed);
            self.scope.define(own, &name, Shape::Unknown);
            names.push(name);
        }
        let hidden = Vec::from_iter(own.iter().filter_map(|own| self.lets.remove_entry(own)));
        let code = translate(self);
        own.iter().for_each(|own| self.scope.forget(own));
        self.lets.extend(hidden);
        Ok((names, code?))
    }

    /// `let … in` and `where`, as functions that are given their values at once.
    fn local(&mut self, whole: &Expr<'a>, statements: &[Expr<'a>], sense: Sense) -> Result<Code> {
        match statements {
            [body] => self.expression(body, sense),
            [Expr { form: Form::Let(own, value), .. }, rest @ ..] => {
                self.scope.enter(whole.span)?;
                let inner = self.with_names(&[own], whole, |reader| {
                    // Some functions must see their lists.
                    reader.lets.extend(matches!(value.form, Form::List(_)).then(|| (*own, Rc::new((**value).clone()))));
                    let body = reader.local(whole, rest, sense);
                    reader.lets.remove(own);
                    body
                });
                self.scope.leave();
                let (names, body) = inner?;
                let value = self
                    .expression(value, if self.used_as_notes.contains(own) { Sense::Interval } else { Sense::Plain })?;
                Ok(Code::Lambda(names, Box::new(body)).applied(vec![value]))
            }
            _ => Err(Obstacle::Construct.at(whole.span)),
        }
    }

    /// If the items are `layers`, the others play on without one that fails.
    pub(super) fn list(&mut self, around: Span, exprs: &[Expr<'a>], sense: Sense, layers: bool) -> Result<Code> {
        let (mut items, mut end) = (Vec::new(), around.start);
        for expr in exprs {
            let mut lead = self.draft.lead(end, expr.span.start);
            let code = match self.expression(expr, sense) {
                Err(failure) if layers => self.draft.leave_out(&mut lead, expr.span, failure).map(|()| None)?,
                other => Some(other?),
            };
            items.push(Item { lead, key: None, code });
            end = expr.span.end;
        }
        if items.iter().all(|item| item.code.is_none()) {
            items.insert(0, Code::name("silence").into());
        }
        items.push(Item { lead: self.draft.lead(end, around.end), ..Item::default() });
        Ok(Code::List(items))
    }

    fn infix(
        &mut self,
        whole: &Expr<'a>,
        sides: [Option<&Expr<'a>>; 2],
        operator: &'a str,
        sense: Sense,
    ) -> Result<Code> {
        let span = whole.span;
        match (sides, operator) {
            ([None, None], "$") => {
                Ok(Code::Lambda(vec!["f".into(), "x".into()], Box::new(Code::call("f", [Code::name("x")]))))
            }
            ([None, None], "<~" | "~>") => Ok(Code::name(if operator == "<~" { "early" } else { "late" })),
            ([Some(left), Some(right)], "++") => {
                match (self.expression(left, sense)?, self.expression(right, sense)?) {
                    (Code::List(left), Code::List(right)) => Ok(Code::List([left, right].concat())),
                    _ => Err(Obstacle::UnknownName(operator.to_owned()).at(span)),
                }
            }
            ([Some(function), None], "$") => self.expression(function, sense),
            ([Some(last), Some(first)], ".") => {
                // What comes before a control gives it plain values.
                let feeds_control = matches!(last.form, Form::Name(name) if self.is_control(name));
                let first = self.expression(first, if feeds_control { Sense::Plain } else { sense });
                let last = self.expression(last, sense);
                Ok(joined(joined(Code::Chain(None, Vec::new()), first?, Lead::default()), last?, Lead::default()))
            }
            ([left, Some(right)], _) if let Some(ours) = partner(JOINS, operator) => {
                let named = bare_control(right).filter(|_| sense == Sense::Controls);
                let inverted = self.inverted(operator, named.as_ref().unwrap_or(right));
                let (ours, right) = inverted.as_ref().map_or((ours, right), |(ours, inverse)| (*ours, inverse));
                // Tidal does no sums with a whole number and an `n` that is already there, since their types differ.
                let is_whole_number = named.as_ref().is_some_and(|named| named.mentions(&["number"]));
                let keeping = partner(JOINS, &ours.replace(['+', '-', '*', '/'], "<")).filter(|_| is_whole_number);
                self.join(whole, left, (operator, keeping.unwrap_or(ours)), right, sense)
            }
            ([Some(above), Some(below)], "%") if !matches!(sense, Sense::Pitch | Sense::Controls) => {
                Ok(self.expression(above, sense)?.arithmetic('/', self.expression(below, sense)?))
            }
            ([Some(left), Some(right)], _) if operator.starts_with('`') && operator != "`mod`" => {
                let head = Expr { form: Form::Name(operator.trim_matches('`')), span };
                self.call(whole, &head, &[left, right], sense)
            }
            ([Some(left), right], _) if let Some(name) = partner(LEFT_FIRST, operator) => {
                let first = self.expression(left, if name == "overlay" { sense } else { Sense::Number })?;
                let first = self.scope.fit(first, if name == "fmap" { Kind::Function } else { Kind::Number });
                match (right, name) {
                    (None, _) => Ok(Code::call(name, [first])),
                    (Some(_), "fmap") if sense == Sense::Pitch => self.raised(whole),
                    (Some(right), "overlay") => {
                        Ok(Code::call("stack", [Code::list([first, self.expression(right, sense)?])]))
                    }
                    (Some(right), "fmap") => {
                        Ok(self.expression(right, self.if_controls(right, sense))?.then(Code::call(name, [first])))
                    }
                    (Some(right), _) => Ok(self.expression(right, sense)?.then(Code::call(name, [first]))),
                }
            }
            _ if sense == Sense::Pitch => self.raised(whole),
            ([left, Some(right)], _) if let Some(name) = partner(RIGHT_FIRST, operator) => {
                let sides = [Some(right), left].into_iter().flatten();
                let sides = sides.map(|side| self.expression(side, self.if_controls(side, sense)));
                Ok(Code::call(name, sides.collect::<Result<Vec<_>>>()?))
            }
            ([left, None], _) if partner(JOINS, operator).is_some() => {
                let name = |name| Box::new(Expr { form: Form::Name(name), span });
                let body = Form::Infix(
                    Some(left.map_or(name("left"), |left| Box::new(left.clone()))),
                    operator,
                    Some(name("right")),
                );
                let parameters = ["left", "right"][usize::from(left.is_some())..].to_vec();
                self.expression(
                    &Expr { form: Form::Lambda(parameters, Box::new(Expr { form: body, span })), span },
                    sense,
                )
            }
            _ => Err(Obstacle::UnknownName(operator.to_owned()).at(span)),
        }
    }

    fn is_control(&self, name: &str) -> bool {
        let builtin = self.scope.library.get(renamed(name).unwrap_or(name));
        self.scope.name_of(name).is_none() && builtin.is_some_and(|builtin| builtin.control.is_some())
    }

    /// Where a control is not set yet, Tidal takes `|- n 3` for `|+ n (-3)`, and `|/` likewise. strd would drop the sign.
    fn inverted(&self, operator: &str, right: &Expr<'a>) -> Option<(&'static str, Expr<'a>)> {
        let (head @ Expr { form: Form::Name(control), .. }, values) = right.as_call() else { return None };
        let (inverse, operator) = match operator.trim_matches('|') {
            // Before Tidal 1.0, `up` was a speed, so to multiply by it was to transpose.
            "*" if *control == "up" => return partner(JOINS, &operator.replace('*', "+")).zip(Some(right.clone())),
            "-" => ("negate", operator.replace('-', "+")),
            "/" => ("recip", operator.replace('/', "*")),
            _ => return None,
        };
        let [value] = values[..] else { return None };
        let value = Expr::call(inverse, vec![value.clone()], value.span);
        let form = Form::Apply(Box::new(head.clone()), vec![value]);
        partner(JOINS, &operator).filter(|_| self.is_control(control)).zip(Some(Expr { form, span: right.span }))
    }

    /// `# tilt 0.5` in a song, where `tilt` is unknown: the song's start-up file surely made it a control.
    fn own_control(&mut self, step: &Expr<'a>, failure: Failure) -> Result<Code> {
        let (head, values) = step.as_call();
        let (Form::Name(name), [value]) = (&head.form, &values[..]) else { return Err(failure) };
        let has_words = value.any(&|expr| matches!(expr.form, Form::Text(text) if text.contains(char::is_alphabetic)));
        let is_unknown = failure.span == head.span && matches!(failure.obstacle, Obstacle::UnknownName(_));
        if !is_unknown || has_words || self.scope.score.is_some() || self.scope.library.get(name).is_some() {
            return Err(failure);
        }
        let control = self.parameter(notation::word(name, head.span)?, &values)?;
        self.draft.differs(head.span, Difference::OtherControl((*name).to_owned()));
        Ok(control)
    }

    fn join(
        &mut self,
        whole: &Expr<'a>,
        left: Option<&Expr<'a>>,
        (theirs, ours): (&str, &'static str),
        right: &Expr<'a>,
        sense: Sense,
    ) -> Result<Code> {
        let sign = ours.trim_matches('|').chars().next().filter(|sign| "+-*/%".contains(*sign));
        if sense == Sense::Pitch && !matches!(sign, None | Some('+' | '-')) {
            return self.raised(whole);
        }
        let start = left.map(|left| self.expression(left, sense)).transpose()?;
        let gap = left.map_or(right.span.start, |left| left.span.end);
        let mut lead = self.draft.lead(gap, right.span.start);
        let has_notes = |code: &Code| {
            code.any(&|code| matches!(code, Code::Name(name) if name == "note" || self.scope.is_defined(name)))
        };
        let is_relative = self.is_relative || (sign.is_some() && start.as_ref().is_none_or(has_notes));
        let outer = std::mem::replace(&mut self.is_relative, is_relative);
        let step = match self
            .expression(right, if sign.is_some() && sense == Sense::Pitch { Sense::Interval } else { sense })
        {
            Ok(step) if is_relative && !matches!(sign, None | Some('+' | '-')) && step.mentions("note") => {
                Err(Obstacle::Construct.at(right.span))
            }
            Err(failure) if theirs == "#" => self.own_control(right, failure),
            other => other,
        };
        self.is_relative = outer;
        let step = match (step, &start) {
            (Err(failure), Some(start)) if self.scope.shape(start) != Shape::Number => {
                self.draft.leave_out(&mut lead, right.span, failure).map(|()| None)?
            }
            (other, _) => Some(other?),
        };
        // Both sides give the rhythm, which only makes a difference if both have one.
        let has_no_rhythm = |code: &Code| self.scope.shape(code) == Shape::Number || is_signal(code);
        Ok(match (start, sign, step) {
            (Some(start), Some(sign), Some(step))
                if theirs.len() == 1 && has_no_rhythm(&start) && has_no_rhythm(&step) =>
            {
                start.arithmetic(sign, step)
            }
            (start, _, code) => {
                start.unwrap_or(Code::Chain(None, Vec::new())).then(Link { lead, operator: ours, code })
            }
        })
    }
}

/// What Tidal takes a number or a string for, where it wants controls.
fn bare_control<'a>(value: &Expr<'a>) -> Option<Expr<'a>> {
    let control = match value.form {
        Form::Number(number) if number.contains('.') => "speed",
        Form::Number(_) => "number",
        Form::Text(_) => "sound",
        _ => return None,
    };
    Some(Expr::call(control, vec![value.clone()], value.span))
}

/// A pattern, or a function, and then a function.
pub(super) fn joined(start: Code, function: Code, lead: Lead) -> Code {
    match function {
        Code::Chain(None, mut links) => {
            links.iter_mut().take(1).for_each(|first| first.lead = lead.clone());
            links.into_iter().fold(start, Code::then)
        }
        _ => start.then(Link { lead, ..function.into() }),
    }
}

/// Whether it is surely smooth, with no events.
pub(super) fn is_signal(code: &Code) -> bool {
    let is_steady =
        |step: &Code| matches!(step, Code::Call(_, all) if all.iter().all(|each| matches!(each, Code::Number(_))));
    match code {
        Code::Name(name) => lists(SIGNALS, name) || lists("lateSine rand perlin", name),
        Code::Arithmetic(left, _, right) => is_signal(left) || is_signal(right),
        Code::Chain(Some(start), links) => {
            let keeps = |step: &Code| {
                is_steady(step) && step.callee().is_some_and(|name| lists("range rangex slow fast early late", name))
            };
            is_signal(start) && links.iter().flat_map(|link| &link.code).all(keeps)
        }
        _ => false,
    }
}

fn range(ends: &[Expr], shift: i32) -> Option<Vec<Code>> {
    let (first, step, last) = match ends.iter().map(Expr::number).collect::<Option<Vec<_>>>()?[..] {
        [first, last] => (first, 1.0, last),
        [first, second, last] => (first, second - first, last),
        _ => return None,
    };
    let count =
        Some(((last - first) / step + 1e-9).floor()).filter(|count| (0.0..LONGEST_RANGE as f64).contains(count))?;
    let value = |index| ((first + step * index as f64) * 1e9).round() / 1e9 + f64::from(shift);
    Some((0..=count as usize).map(|index| Code::number(value(index))).collect())
}
