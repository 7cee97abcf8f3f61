//! Tidal's functions whose arguments must be rearranged, or whose translation depends on them.

use strd_vm::Kind;

use super::Reader;
use super::notes::{self, MIDDLE_C, Sense};
use super::tree::{Expr, Form};
use crate::code::{Code, Item};
use crate::notation;
use crate::remark::{Obstacle, Result};
use crate::table::lists;

/// These start a pattern from its beginning when its block is run, as a score does with all of them.
const TRIGGERS: &str = "qtrigger qt ctrigger rtrigger ftrigger mtrigger mt trigger";

impl<'a> Reader<'a> {
    /// `None` if it is an ordinary call.
    pub(super) fn special(
        &mut self,
        whole: &Expr<'a>,
        (head, name): (&Expr<'a>, &'a str),
        given: &[&Expr<'a>],
        sense: Sense,
    ) -> Option<Result<Code>> {
        let named = |name| Expr { form: Form::Name(name), span: head.span };
        Some(match (name, given) {
            ("True" | "False", []) => Ok(Code::number(u8::from(name == "True"))),
            ("negate", [Expr { form: Form::Number(number), .. }])
                if sense == Sense::Pitch
                    && let Some(note) = notes::shifted(&format!("-{number}"), MIDDLE_C) =>
            {
                Ok(Code::Number(note))
            }
            ("negate" | "recip" | "toScale" | "cF" | "cI" | "cN", _) if sense == Sense::Pitch => self.raised(whole),
            ("negate" | "recip", [value]) => self.inverse(name, value, sense),
            // Tidal gives a span as a pair.
            ("within" | "zoom" | "compress", [Expr { form: Form::Tuple(ends), .. }, rest @ ..])
                if !matches!(ends[0].form, Form::Tuple(_)) =>
            {
                self.call(whole, head, &[&Vec::from_iter(ends), rest].concat(), sense)
            }
            ("pF" | "pI" | "pS" | "pN", [Expr { form: Form::Text(key), span }, rest @ ..]) => {
                notation::word(key, *span).and_then(|key| self.parameter(key, rest))
            }
            ("cF" | "cI" | "cN", [start, Expr { form: Form::Text(key), span }]) => {
                let input = if key.parse::<u8>().is_ok() { "knobOr" } else { "inputOr" };
                let key = notation::steps(key, false, *span).map(|key| self.scope.fit(key, Kind::Value));
                self.expression(start, Sense::Number).and_then(|start| Ok(Code::call(input, [start, key?])))
            }
            // Before Tidal 1.0.
            ("scale", [low, _, ..]) if given.len() > 2 || low.number().is_some() => {
                self.call(whole, &named("range"), given, sense)
            }
            ("scale", [names, degrees @ ..]) => self.scale(names, degrees.first().copied(), sense),
            ("toScale", [Expr { form: Form::Name(own), span }, degrees @ ..])
                if let Some(scale) = own.strip_prefix("Scales.") =>
            {
                self.scale(&Expr { form: Form::Text(scale), span: *span }, degrees.first().copied(), sense)
            }
            ("wchoose", [Expr { form: Form::List(weights), span }, Expr { form: Form::List(values), .. }]) => {
                let pair = |(value, weight): (&Expr<'a>, &Expr<'a>)| Expr {
                    form: Form::Tuple(vec![value.clone(), weight.clone()]),
                    span: value.span,
                };
                let pairs = Expr { form: Form::List(values.iter().zip(weights).map(pair).collect()), span: *span };
                self.call(whole, head, &[&pairs], sense)
            }
            ("innerJoin" | "unwrap" | "outerJoin" | "squeezeJoin", [patterns]) => {
                let bind = format!("{}Bind", name.strip_suffix("Join").unwrap_or("inner"));
                self.expression(patterns, sense).map(|patterns| patterns.then(Code::call(&bind, [Code::name("id")])))
            }
            ("ur", [cycles, order, parts, changes]) => self.ur([cycles, order, parts, changes], sense),
            ("inhabit", [parts, names]) => self.record(parts, sense).and_then(|parts| {
                let parts = parts.ok_or(Obstacle::Construct.at(whole.span))?;
                Ok(self.expression(names, Sense::Plain)?.then(Code::call(name, [parts])))
            }),
            ("seqP" | "seqPLoop", [parts]) => self.timeline(parts, name == "seqPLoop", sense),
            (_, [.., last]) if lists(TRIGGERS, name) && !matches!(last.form, Form::Number(_) | Form::Text(_)) => {
                self.expression(last, sense)
            }
            _ if lists(TRIGGERS, name) => Ok(Code::name("id")),
            _ => return None,
        })
    }

    /// `negate` or `recip`, which leave a pattern its rhythm.
    fn inverse(&mut self, name: &str, value: &Expr<'a>, sense: Sense) -> Result<Code> {
        let code = self.expression(value, sense)?;
        let is_number = self.scope.shape(&code) == crate::scope::Shape::Number;
        Ok(match (name, self.scope.fit(code, Kind::Number)) {
            ("negate", code @ Code::Number(_)) => code.negated(),
            ("negate", code) if is_number => code.negated(),
            ("negate", code) => code.then(Code::call("mul", [Code::number(-1)])),
            (_, code) if is_number => Code::number(1).arithmetic('/', code),
            (_, code) => code.then(Code::call("pow", [Code::number(-1)])),
        })
    }

    /// A control of the song's own.
    pub(super) fn parameter(&mut self, key: Code, values: &[&Expr<'a>]) -> Result<Code> {
        let values = values.iter().map(|value| self.expression(value, Sense::Plain));
        Ok(Code::call("param", [key]).applied(values.collect::<Result<_>>()?))
    }

    fn scale(&mut self, names: &Expr<'a>, degrees: Option<&Expr<'a>>, sense: Sense) -> Result<Code> {
        let semitones = match self.written(names).form {
            Form::Text(name) => notes::semitones(name.trim()),
            _ => None,
        };
        let start =
            degrees.map_or(Ok(Code::Chain(None, Vec::new())), |degrees| self.expression(degrees, Sense::Interval))?;
        let middle_c = |how| Code::call(how, [Code::number(MIDDLE_C)]);
        if let Some(semitones) = semitones {
            let steps = start.then(Code::call("toScale", [Code::list(semitones.split(',').map(Code::number))]));
            return Ok(if sense == Sense::Pitch { steps.then(middle_c("add")) } else { steps });
        }
        let names = self.expression(names, Sense::Scale)?;
        let notes = start.then(Code::call("scale", [self.scope.fit(names, Kind::Word)]));
        Ok(if sense == Sense::Pitch { notes } else { notes.then(middle_c("sub")) })
    }

    /// A list of tuples of so many values, written here or in a `let`.
    fn tuples(&self, list: &Expr<'a>, size: usize) -> Result<Vec<Vec<Expr<'a>>>> {
        let Form::List(items) = self.written(list).form else { return Err(Obstacle::Construct.at(list.span)) };
        let values = |item: Expr<'a>| match item.form {
            Form::Tuple(values) if values.len() == size => Ok(values),
            _ => Err(Obstacle::Construct.at(item.span)),
        };
        items.into_iter().map(values).collect()
    }

    /// A list of names and their values. strd has no empty record.
    fn record(&mut self, list: &Expr<'a>, sense: Sense) -> Result<Option<Code>> {
        let mut items = Vec::new();
        for pair in self.tuples(list, 2)? {
            let Form::Text(key) = pair[0].form else { return Err(Obstacle::Construct.at(pair[0].span)) };
            let is_bare = notation::is_name(key) || notation::is_number(key);
            let key = if is_bare { key.to_owned() } else { notation::word(key, pair[0].span)?.to_string() };
            items.push(Item { key: Some(key), ..self.expression(&pair[1], sense)?.into() });
        }
        Ok((!items.is_empty()).then_some(Code::List(items)))
    }

    fn ur(&mut self, [cycles, order, parts, changes]: [&Expr<'a>; 4], sense: Sense) -> Result<Code> {
        let mut arguments = vec![self.expression(cycles, Sense::Number)?, self.expression(order, Sense::Plain)?];
        arguments.push(self.record(parts, sense)?.ok_or(Obstacle::Construct.at(parts.span))?);
        arguments.extend(self.record(changes, sense.in_function())?);
        Ok(Code::call(if arguments.len() == 4 { "urWith" } else { "ur" }, arguments))
    }

    /// `seqP`: each pattern starts from its own beginning, at one time, and stops at another.
    fn timeline(&mut self, list: &Expr<'a>, is_looped: bool, sense: Sense) -> Result<Code> {
        let parts = self.tuples(list, 3)?;
        let mut layers = Vec::new();
        for part in &parts {
            let times = vec![self.expression(&part[0], Sense::Number)?, self.expression(&part[1], Sense::Number)?];
            let step = self.draft.helper(&mut self.scope, "playFrom", super::names::PLAY_FROM).applied(times);
            layers.push(self.expression(&part[2], sense)?.then(step));
        }
        let order = |column: usize| {
            move |a: &&Vec<Expr>, b: &&Vec<Expr>| {
                a[column].number().zip(b[column].number()).map_or(std::cmp::Ordering::Less, |(a, b)| a.total_cmp(&b))
            }
        };
        let (Some(first), Some(last)) = (parts.iter().min_by(order(0)), parts.iter().max_by(order(1))) else {
            return Ok(Code::name("silence"));
        };
        let all = Code::call("stack", [Code::list(layers)]);
        if !is_looped {
            return Ok(all);
        }
        let (from, to) = (self.expression(&first[0], Sense::Number)?, self.expression(&last[1], Sense::Number)?);
        let (all, length) = match first[0].number() {
            Some(0.0) => (all, to),
            _ => (all.then(Code::call("early", [from.clone()])), to.arithmetic('-', from)),
        };
        Ok(all.then(Code::call("outside", [length, Code::name("loopFirst")])))
    }
}
