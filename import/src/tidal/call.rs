//! Names and calls. Tidal puts the pattern last, so `f $ g $ p` becomes the chain `p # g # f`.

use strd_vm::{Builtin, Kind};

use super::Reader;
use super::expression::{is_signal, joined};
use super::names::{self, RANDOM, SIGNALS};
use super::notes::{MIDDLE_C, Sense};
use super::template;
use super::tree::{Expr, Form};
use crate::code::{Code, Lead};
use crate::remark::{Concern, Difference, Obstacle, Result};
use crate::table::lists;

/// The groups of functions that move events and leave their values alone.
const MOVERS: &str = "build time rhythm condition layer steps tidal";
const MOVERS_THAT_COUNT: &str = "run scan binary binaryN quantise pure toScale";
/// Those whose patterns are all of one sort, so that each is taken as the whole call is.
const JOINERS: &str = "overlay append fastAppend wedge sew stitch const euclidFull";

impl<'a> Reader<'a> {
    pub(super) fn call(
        &mut self,
        whole: &Expr<'a>,
        head: &Expr<'a>,
        given: &[&Expr<'a>],
        sense: Sense,
    ) -> Result<Code> {
        let Form::Name(name) = head.form else {
            let function = self.expression(head, sense.in_function())?;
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
        if let Some(meaning) = template::standard(name, head.span) {
            let call = template::applied(&meaning, given, whole.span, &mut self.scope)?;
            return self.expression(&call, sense);
        }
        if lists(RANDOM, name) || lists(SIGNALS, name) {
            self.draft.differs(head.span, if lists(RANDOM, name) { Difference::Random } else { Difference::Signal });
        }
        let is_gappy = |first: &&Expr| matches!(first.form, Form::Text(text) if (text.contains("](") || text.contains(">(")) && (!lists("struct mask", name) || text.contains(['f', '0'])));
        if lists("sew stitch while inv struct mask", name) && given.first().is_some_and(is_gappy) {
            self.draft.differs(head.span, Difference::FalseRests);
        }
        if name.starts_with("jux") && given.last().is_some_and(|pattern| pattern.mentions(&["pan"])) {
            self.draft.differs(head.span, Difference::PanBeforeJux);
        }
        if let Some(code) = self.special(whole, (head, name), given, sense) {
            return code;
        }
        let is_the_same = match (name, given) {
            ("euclid", [_, _, pattern]) => is_one_step(pattern),
            ("striate", [_, pattern]) => is_same_each_cycle(pattern),
            ("linger", [share, ..]) => is_at_most_one(share),
            _ => false,
        };
        match names::helper(name).filter(|_| !is_the_same) {
            Some(helper) => self.with_helper(whole, head, helper, given, sense),
            None => self.standard(whole, head, names::renamed(name).unwrap_or(name), given, sense),
        }
    }

    /// A call of a function that the score is to define.
    fn with_helper(
        &mut self,
        whole: &Expr<'a>,
        head: &Expr<'a>,
        (stem, rest, arity): (&str, &str, usize),
        given: &[&Expr<'a>],
        sense: Sense,
    ) -> Result<Code> {
        let function = self.draft.helper(&mut self.scope, stem, rest);
        let takes_pattern = rest.contains("p = ") && stem != "stepThrough";
        match given.split_last() {
            Some((pattern, before)) if given.len() == arity && takes_pattern => {
                let step = function.applied(self.settings(before, sense)?);
                let lead = self.lead_before(before.last().unwrap_or(&head), pattern);
                Ok(joined(self.expression(pattern, sense)?, step, lead))
            }
            _ if given.len() < arity && takes_pattern => Ok(function.applied(self.settings(given, sense)?)),
            _ if sense == Sense::Pitch => self.raised(whole),
            _ => self.applied(function, head, given, &[], sense),
        }
    }

    /// The numbers and functions that say how to change a pattern of this sense.
    fn settings(&mut self, given: &[&Expr<'a>], sense: Sense) -> Result<Vec<Code>> {
        let sense_of = |value: &Expr| if value.is_function() { sense.in_function() } else { Sense::Number };
        given.iter().map(|value| self.expression(value, sense_of(value))).collect()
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
            let facts = self.facts_of.get(name).copied().unwrap_or_default();
            let n_is_pitch = self.facts.n_is_pitch();
            let has_notes = value.mentions(&["note", "up"]) || (n_is_pitch && facts.has_n);
            let is_literal = matches!(value.form, Form::Text(_));
            if (takes_notes && self.pitched.contains(name))
                || sense == Sense::Scale
                || (is_literal && sense == Sense::Controls)
                || matches!((sense, &value.form), (Sense::Hits | Sense::Truth, Form::Text(text)) if text.contains('('))
                || (facts.has_n && !facts.has_sound && facts.n_is_pitch() != n_is_pitch && !value.mentions(&[name]))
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
            arguments.push(self.expression(each, self.if_controls(each, sense_of(index)))?);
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
        // A bus lets a value move while a note sounds.
        if let (Some(control), [_, value]) = (theirs.strip_suffix("bus"), given)
            && self.scope.library.get(control).is_some_and(|builtin| builtin.control.is_some())
        {
            self.draft.differs(head.span, Difference::Bus);
            return self.call(whole, &Expr { form: Form::Name(control), span: head.span }, &[value], sense);
        }
        if lists(names::OTHER_CONTROLS, name) {
            self.draft.differs(head.span, Difference::OtherControl(name.to_owned()));
            return self.parameter(Code::Word(name.to_owned()), given);
        }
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
        let sense_of = |pattern: &&Expr| match name {
            "inv" => Sense::Truth,
            _ if is_mover || matches!(builtin.group, "random" | "samples") => sense,
            _ => self.if_controls(pattern, sense),
        };
        let mut start = pattern.first().map(sense_of).map(|sense| self.expression(pattern[0], sense)).transpose()?;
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
        let arguments = before.iter().zip(parameters).enumerate().map(|(place, (each, parameter))| {
            let condition = match (name, place) {
                ("struct" | "mask", 0) if !each.mentions(&["inv"]) => Sense::Hits,
                ("struct" | "mask" | "sew" | "stitch" | "while", 0) => Sense::Truth,
                _ => return self.argument(name, parameter.kind, each, sense),
            };
            self.expression(each, condition).map(|code| self.scope.fit(code, parameter.kind))
        });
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
            (Kind::Pattern, _) if lists(JOINERS, function) => self.expression(expr, sense)?,
            (Kind::Pattern | Kind::Patterns, _) => self.expression(expr, self.if_controls(expr, sense))?,
            (Kind::Function | Kind::Functions, _) => {
                let outer = std::mem::take(&mut self.is_relative);
                let code = self.expression(expr, sense.in_function());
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
        let is_note = matches!(theirs, "note" | "up") || (name == "n" && self.facts.n_is_pitch());
        self.facts.moves_note |= is_note && self.is_relative;
        self.facts.sets_note |= (is_note && !self.is_relative) || theirs == "midinote";
        let sense = match control.parameters[0].kind {
            _ if is_note && self.is_relative => Sense::Interval,
            _ if is_note => Sense::Pitch,
            _ if name == "n" => Sense::Interval,
            Kind::Word => Sense::Plain,
            _ => Sense::Number,
        };
        if control.name() == "distort" {
            self.draft.differs(head.span, Difference::Range("distort"));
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

fn is_same_each_cycle(pattern: &Expr) -> bool {
    !pattern.any(&|expr| match &expr.form {
        Form::Text(text) => text.contains(['<', '{', '/', '?', '|', '.']),
        Form::Name(name) => !lists("s sound n note gain speed pan", name),
        Form::Number(_) | Form::Apply(..) | Form::Infix(_, "#" | "$", _) => false,
        _ => true,
    })
}

fn is_at_most_one(share: &Expr) -> bool {
    let numbers = |text: &'_ str| {
        text.split(|c: char| !c.is_ascii_digit() && c != '.')
            .filter_map(|word| word.parse::<f64>().ok())
            .all(|it| it <= 1.0)
    };
    share.number().map_or(matches!(share.form, Form::Text(text) if numbers(text)), |share| share <= 1.0)
}
