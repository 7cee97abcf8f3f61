//! Calls, and the chains of methods that follow them.

use strd_grammar::Span;
use strd_vm::Kind;

use super::tree::{Arguments, Expr, Form};
use super::{Reader, unsupported, wrong_arguments};
use crate::MAX_DEPTH;
use crate::code::{Code, Link, shallow};
use crate::remark::{Concern, Difference, Failure, Obstacle, Result};
use crate::scope::Shape;
use crate::table::lists;

/// Each also has a form that starts with `_`.
const DRAWINGS: &str = "pianoroll punchcard scope tscope fscope spectrum spiral pitchwheel wordfall markcss draw \
    animate log logValues onPaint theme fontFamily fontSize";

/// Calls that stand for their first argument.
pub(crate) const WRAPPERS: [&str; 3] = ["slider", "mini", "reify"];

const MAP_INDEXED: &str = "f list = map (\\i -> f (nth i list) i) (upTo (length list))";

const DISTORTIONS: &str = "soft hard cubic diode asym fold sinefold chebyshev";

/// Whether one of Strudel's methods only draws or prints.
pub fn is_drawing(name: &str) -> bool {
    lists(DRAWINGS, name.trim_start_matches('_'))
}

struct Method<'t> {
    /// With its alignment, as in `add.out`.
    name: String,
    /// From the dot to the end of the arguments.
    span: Span,
    name_span: Span,
    /// Where what it is called on ends.
    after: usize,
    arguments: Arguments<'t>,
}

enum Step {
    Then(Vec<Code>),
    /// The pattern is the first of a list that this function takes.
    Among(&'static str, Code),
    /// The pattern is the first argument of this function, and this the second.
    Before(&'static str, Code),
}

impl Reader<'_> {
    pub(super) fn chain(&mut self, call: Expr) -> Result<Code> {
        let (mut head, mut methods) = (call, Vec::new());
        while let Some((object, method)) = self.split_method(head) {
            methods.push(method);
            head = object;
        }
        let mut code = if methods.is_empty() { self.call(head)? } else { self.expression(head)? };
        let (mut shape, mut wraps) = (self.scope.shape(&code), 0);
        // The methods are in reverse, so this is the place of the last `late` that reaches far back.
        let is_long =
            |method: &Method| method.arguments.values.first().is_some_and(|by| !self.text(*by).contains(".0"));
        let last_late = methods.iter().position(|method| method.name == "late" && is_long(method) && !self.is_mixed);
        for (place, method) in methods.into_iter().enumerate().rev() {
            self.scope.spend(if wraps < MAX_DEPTH / 8 { 8 } else { usize::MAX }, method.span)?;
            let given = method.arguments;
            if matches!(shape, Shape::List(_)) || method.name == "map" {
                (code, shape) = self.list_method(code, shape, &method, given)?;
                wraps += 1;
                continue;
            }
            let mut lead = self.draft.lead(method.after, method.span.start);
            self.subject = shape;
            let steps = match self.step(&method, shape, given) {
                Ok(Step::Then(steps)) => steps,
                Ok(Step::Among(name, Code::List(mut items))) => {
                    items.insert(0, code.into());
                    code = Code::call(name, [Code::List(items)]);
                    wraps += 1;
                    continue;
                }
                Ok(Step::Among(name, list)) => {
                    code = Code::call(name, [Code::list([code, Code::call(name, [list])])]);
                    wraps += 1;
                    continue;
                }
                Ok(Step::Before(name, second)) => {
                    code = Code::call(name, [code, second]);
                    shape = Shape::Unknown;
                    wraps += 1;
                    continue;
                }
                Err(Failure { obstacle: Obstacle::UnknownName(_) | Obstacle::Arguments(_), .. }) if self.is_mixed => {
                    vec![self.own_call(Code::name(&method.name), given)?]
                }
                Err(failure) => self.draft.leave_out(&mut lead, method.span, failure).map(|()| Vec::new())?,
            };
            if method.name == "arp" && self.is_smooth(&code) {
                self.draft.differs(method.span, Difference::Windows);
            }
            let written = steps.len();
            let mut steps =
                Vec::from_iter(steps.into_iter().filter_map(|step| self.as_strudel_plays(step, shape, method.span)));
            if steps.len() < written {
                lead.comments.push(self.ignored(method.span, lead.starts_line));
            }
            if last_late.is_some_and(|late| late < place) {
                steps.extend(steps.last().cloned().and_then(|step| self.silence_before_zero(&step)));
            }
            if steps.is_empty() && !lead.comments.is_empty() {
                code = code.then(Link { lead: std::mem::take(&mut lead), operator: "#", code: None });
            }
            for step in steps {
                shape = self.scope.after(shape, &step);
                code = code.then(Link { lead: std::mem::take(&mut lead), ..step.into() });
            }
        }
        self.subject = Shape::Unknown;
        if wraps > 0 { shallow(code, call.span) } else { Ok(code) }
    }

    /// What a method is called on, and the method.
    fn split_method<'t>(&self, call: Expr<'t>) -> Option<(Expr<'t>, Method<'t>)> {
        let Form::Call(function, arguments) = call.form else { return None };
        let Form::Member(mut member) = function.form else { return None };
        if self.standard(self.text(*function)).is_some() || ["Math", "Array"].contains(&self.text(member.object)) {
            return None;
        }
        let mut name = self.text_at(member.name).to_owned();
        let record = self.scope.name_of(self.text(member.object)).and_then(|own| self.records.get(own));
        if record.is_some_and(|keys| keys.contains(&name)) {
            return None;
        }
        if let Form::Member(inner) = member.object.form
            && let aligned = format!("{}.{}", self.text_at(inner.name), name.to_lowercase())
            && self.standard(&aligned).is_some()
        {
            member = inner;
            name = aligned;
        }
        let span = Span::new(member.dot, call.span.end);
        Some((member.object, Method { name, span, name_span: member.name, after: member.object.span.end, arguments }))
    }

    fn step(&mut self, method: &Method, shape: Shape, given: Arguments) -> Result<Step> {
        let (name, then) = (method.name.as_str(), |step| Ok(Step::Then(vec![step])));
        // A name from the score around the text may have been made with `register`.
        let around =
            self.scope.name_of(name).filter(|own| !self.defaults.contains_key(*own) && self.standard(name).is_none());
        if let Some(own) = self.methods.get(name).map(String::as_str).or(around) {
            return then(self.own_call(Code::name(own), given)?);
        }
        let word = |word: &str| Code::Steps(word.to_owned());
        let name = match (name, given.values) {
            _ if is_drawing(name) => {
                self.draft.remark(method.span, Concern::Drawing);
                return Ok(Step::Then(Vec::new()));
            }
            ("hush", _) => return then(Code::call("mask", [Code::number(0)])),
            ("midi", []) => return then(Code::call(name, [word("any")])),
            ("osc", []) => return then(Code::call(name, [word("superdirt")])),
            ("serial", options) => {
                if let Some(first) = options.first() {
                    self.draft.differs(first.span, Difference::Options);
                }
                return then(Code::call(name, [word("any")]));
            }
            ("midi", [_, options]) => {
                self.draft.differs(options.span, Difference::Options);
                return self.step(method, shape, given.only_first());
            }
            ("innerJoin" | "outerJoin" | "squeezeJoin", []) => {
                return then(Code::call(&name.replace("Join", "Bind"), [Code::name("id")]));
            }
            (_, [amount]) if lists(DISTORTIONS, name) => {
                let has_level = self.text(*amount).contains([':', ',']);
                let level = (!has_level).then(|| Code::call("distortvol", [Code::number(1)]));
                let Step::Then(amount) = self.step(&Method { name: "distort".to_owned(), ..*method }, shape, given)?
                else {
                    return Err(unsupported(*amount));
                };
                let flavour = Code::call("distorttype", [word(name)]);
                return Ok(Step::Then(level.into_iter().chain(amount).chain([flavour]).collect()));
            }
            ("FX", _) => {
                // Each of Strudel's stages has the usual gain, unless it sets its own.
                let usual_gain = Code::call("keep", [Code::call("gain", [Code::number(0.8)])]);
                let stages = self.gathered(Kind::Patterns, false, given)?;
                return then(Code::call("fx", [Code::call("map", [usual_gain, stages])]));
            }
            ("choose", _) => return Ok(Step::Before("chooseWith", self.gathered(Kind::Patterns, false, given)?)),
            ("voicing" | "voicings", _) => return self.voicing(method, shape, given),
            ("in" | "out" | "mix" | "squeeze" | "squeezeout", _) => &format!("set.{name}"),
            _ => name,
        };
        let unknown = || Obstacle::UnknownName(method.name.clone()).at(method.name_span);
        let name = self.standard(name).ok_or_else(unknown)?;
        let builtin = self.scope.library.get(name).filter(|it| !it.parameters.is_empty()).ok_or_else(unknown)?;
        if let [only] = &builtin.parameters[..]
            && matches!(only.kind, Kind::Patterns | Kind::Tuples)
        {
            return Ok(Step::Among(name, self.gathered(only.kind, name == "stack", given)?));
        }
        let count = builtin.parameters.len() - usize::from(builtin.control.is_none());
        let arguments = self.arguments(builtin, count, given)?;
        if arguments.len() < count && builtin.control.is_none() {
            return Err(wrong_arguments(name, given));
        }
        then(Code::call(name, arguments))
    }

    fn voicing(&mut self, method: &Method, shape: Shape, given: Arguments) -> Result<Step> {
        let dictionary = match (method.name.as_str(), given.values) {
            ("voicing", []) => self.dictionary.clone().map(|name| Code::call("keep", [Code::call("dict", [name])])),
            ("voicings", [name]) => {
                self.draft.differs(method.span, Difference::OldVoicings);
                let name = self.expression(*name)?;
                Some(Code::call("dict", [self.scope.fit(name, Kind::Word)]))
            }
            _ => return Err(wrong_arguments(&method.name, given)),
        };
        let is_old = method.name == "voicings";
        let chord = (dictionary.is_some() && (shape == Shape::Values || is_old)).then(|| Code::name("chord"));
        let notes = is_old.then(|| Code::call("get", [Code::Steps("note".to_owned())]));
        Ok(Step::Then([chord, dictionary, Some(Code::name("voicing")), notes].into_iter().flatten().collect()))
    }

    fn list_method(&mut self, list: Code, shape: Shape, method: &Method, given: Arguments) -> Result<(Code, Shape)> {
        let shape = if let Shape::List(_) = shape { shape } else { Shape::List(None) };
        let code = match (method.name.as_str(), given.values) {
            ("map", [function]) => self.mapped(list, *function)?,
            ("keys", []) if list.callee() == Some("upTo") => list,
            ("fill", []) => list,
            ("fill", [value]) => {
                let always = Code::Lambda(vec!["_".to_owned()], Box::new(self.expression(*value)?));
                Code::call("map", [always, list])
            }
            _ => return Err(Obstacle::Construct.at(method.span)),
        };
        Ok((code, shape))
    }

    fn mapped(&mut self, list: Code, function: Expr) -> Result<Code> {
        self.subject = Shape::Unknown;
        let takes_index = matches!(function.unwrapped().form, Form::Function(it) if it.parameters.len() == 2);
        let function = self.expression(function)?;
        if !takes_index {
            return Ok(Code::call("map", [function, list]));
        }
        Ok(self.draft.helper(&mut self.scope, "mapIndexed", MAP_INDEXED).applied(vec![function, list]))
    }

    /// A call of a function, not of a method.
    fn call(&mut self, call: Expr) -> Result<Code> {
        let Form::Call(&function, given) = call.form else { return Err(unsupported(call)) };
        let name = self.text(function);
        match (name, given.values) {
            _ if self.scope.name_of(name).is_some() => {}
            ("mini" | "m" | "h", [text]) => return self.notation(*text),
            (_, [value, ..]) if WRAPPERS.contains(&name) => return self.expression(*value),
            ("Array", [length]) => return Ok(Code::call("upTo", [self.expression(*length)?])),
            ("Array.from", [source, rest @ ..]) => {
                let list = match source.form {
                    Form::Object([Expr { form: Form::Entry { key, value }, .. }]) if self.text(**key) == "length" => {
                        Code::call("upTo", [self.expression(**value)?])
                    }
                    _ => self.expression(*source)?,
                };
                return rest.first().map_or(Ok(list.clone()), |function| self.mapped(list, *function));
            }
            _ if let Some(function) = name.strip_prefix("Math.") => return self.math(function, call, given.values),
            ("xfade", [first, _, _]) => return self.as_method(name, *first, given.after_first()),
            ("pick" | "pickmod", [first, table]) if matches!(table.form, Form::Array(_) | Form::Object(_)) => {
                return self.as_method(name, *first, given.after_first());
            }
            _ => {}
        }
        let function = self.expression(function)?;
        let Some(builtin) = self.scope.builtin(&function) else { return self.own_call(function, given) };
        match (&function, given.values) {
            (Code::Call(..), _) => self.own_call(function, given),
            (_, [_, pattern]) if builtin.control.is_some() => self.as_method(name, *pattern, given.only_first()),
            _ => {
                let subject = self.subject;
                let arguments = self.arguments(builtin, builtin.parameters.len(), given)?;
                let shape = arguments.get(1).map_or(subject, |pattern| self.scope.shape(pattern));
                Ok(self.as_strudel_plays(function.applied(arguments), shape, call.span).unwrap_or(Code::name("id")))
            }
        }
    }

    /// One of `Math`'s functions, of values that are not known by reading.
    fn math(&mut self, name: &str, call: Expr, given: &[Expr]) -> Result<Code> {
        let values = given.iter().map(|value| self.expression(*value)).collect::<Result<Vec<_>>>()?;
        let helper = match (name, &values[..]) {
            ("floor" | "ceil" | "round" | "log2", [_]) => return Ok(Code::call(name, values)),
            ("pow", [base, power]) => return Ok(Code::call(name, [power.clone(), base.clone()])),
            ("sqrt", [value]) => return Ok(Code::call("pow", [Code::number(0.5), value.clone()])),
            ("exp", [power]) => return Ok(Code::call("pow", [power.clone(), Code::number(std::f64::consts::E)])),
            ("log", [_]) => "x = log2 x * 0.6931471805599453",
            ("log10", [_]) => "x = log2 x * 0.3010299956639812",
            ("abs", [_]) => "x = if lt 0 x then 0 - x else x",
            ("min", [_, _]) => "a b = if lt b a then a else b",
            ("max", [_, _]) => "a b = if gt b a then a else b",
            _ => return Err(unsupported(call)),
        };
        Ok(self.draft.helper(&mut self.scope, name, helper).applied(values))
    }

    fn as_method(&mut self, name: &str, pattern: Expr, given: Arguments) -> Result<Code> {
        let name = self.standard(name).ok_or(Obstacle::Construct.at(given.span))?;
        let builtin = self.scope.library.get(name).ok_or(Obstacle::Construct.at(given.span))?;
        let pattern = self.expression(pattern)?;
        Ok(pattern.then(Code::call(name, self.arguments(builtin, given.values.len(), given)?)))
    }
}
