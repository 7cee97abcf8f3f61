//! Calls, and the chains of methods that follow them.

use strd_grammar::Span;
use strd_vm::Kind;
use tree_sitter::Node;

use super::arguments::Given;
use super::{Reader, children, field, span, unsupported, unwrapped};
use crate::MAX_DEPTH;
use crate::code::{Code, Link};
use crate::remark::{Concern, Difference, Obstacle, Result};
use crate::scope::Shape;
use crate::table::lists;

/// Each also has a form that starts with `_`.
const DRAWINGS: &str = "pianoroll punchcard scope tscope fscope spectrum spiral pitchwheel wordfall markcss draw \
    animate log logValues onPaint theme fontFamily fontSize";

const MAP_INDEXED: &str = "f list = map (\\i -> f (nth i list) i) (upTo (length list))";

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
    arguments: Node<'t>,
}

enum Step {
    Then(Vec<Code>),
    /// The pattern is the first of a list that this function takes.
    Among(&'static str, Code),
    /// The pattern is the first argument of this function, and this the second.
    Before(&'static str, Code),
}

impl Reader<'_> {
    pub(super) fn chain(&mut self, call: Node) -> Result<Code> {
        let (mut head, mut methods) = (call, Vec::new());
        while let Some((object, method)) = self.split_method(head) {
            methods.push(method);
            head = object;
        }
        let mut code = if methods.is_empty() { self.call(head)? } else { self.expression(head)? };
        let (mut shape, mut wraps) = (self.scope.shape(&code), 0);
        for method in methods.into_iter().rev() {
            self.scope.spend(if wraps < MAX_DEPTH / 8 { 8 } else { usize::MAX }, method.span)?;
            let nodes = children(method.arguments);
            let given = Given { around: method.arguments, nodes: &nodes };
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
                    (code, wraps) = (Code::call(name, [Code::List(items)]), wraps + 1);
                    continue;
                }
                Ok(Step::Among(name, list)) => {
                    (code, wraps) = (Code::call(name, [Code::list([code, Code::call(name, [list])])]), wraps + 1);
                    continue;
                }
                Ok(Step::Before(name, second)) => {
                    (code, shape, wraps) = (Code::call(name, [code, second]), Shape::Unknown, wraps + 1);
                    continue;
                }
                Err(failure) => self.draft.leave_out(&mut lead, method.span, failure).map(|()| Vec::new())?,
            };
            if steps.is_empty() && !lead.comments.is_empty() {
                code = code.then(Link { lead: std::mem::take(&mut lead), operator: "#", code: None });
            }
            for step in steps {
                shape = self.scope.after(shape, &step);
                code = code.then(Link { lead: std::mem::take(&mut lead), ..step.into() });
            }
        }
        self.subject = Shape::Unknown;
        Ok(code)
    }

    /// What a method is called on, and the method.
    fn split_method<'t>(&self, call: Node<'t>) -> Option<(Node<'t>, Method<'t>)> {
        let call = Some(call).filter(|call| call.kind() == "call_expression")?;
        let is_member = |node: &Node| node.kind() == "member_expression";
        let mut member = field(call, "function").ok().filter(is_member)?;
        if self.standard(self.text(member)).is_some() || ["Math", "Array"].contains(&self.text(member.child(0)?)) {
            return None;
        }
        let mut name = self.text(field(member, "property").ok()?).to_owned();
        if let Some(inner) = field(member, "object").ok().filter(is_member)
            && let aligned = format!("{}.{}", self.text(field(inner, "property").ok()?), name.to_lowercase())
            && self.standard(&aligned).is_some()
        {
            (member, name) = (inner, aligned);
        }
        let (object, name_span) = (field(member, "object").ok()?, span(field(member, "property").ok()?));
        let dot = member.children(&mut member.walk()).find(|child| matches!(child.kind(), "." | "optional_chain"))?;
        let arguments = field(call, "arguments").ok().filter(|node| node.kind() == "arguments")?;
        let span = Span::new(dot.start_byte(), call.end_byte());
        Some((object, Method { name, span, name_span, after: object.end_byte(), arguments }))
    }

    fn step(&mut self, method: &Method, shape: Shape, given: Given) -> Result<Step> {
        let (name, then) = (method.name.as_str(), |step| Ok(Step::Then(vec![step])));
        // A name from the score around the text may have been made with `register`.
        let around =
            self.scope.name_of(name).filter(|own| !self.defaults.contains_key(*own) && self.standard(name).is_none());
        if let Some(own) = self.methods.get(name).map(String::as_str).or(around) {
            return then(self.own_call(Code::name(own), given)?);
        }
        let word = |word: &str| Code::Steps(word.to_owned());
        let name = match (name, given.nodes) {
            _ if is_drawing(name) => {
                self.draft.remark(method.span, Concern::Drawing);
                return Ok(Step::Then(Vec::new()));
            }
            ("hush", _) => return then(Code::call("mask", [Code::number(0)])),
            ("midi", []) => return then(Code::call(name, [word("any")])),
            ("osc", []) => return then(Code::call(name, [word("superdirt")])),
            ("serial", options) => {
                options.first().into_iter().for_each(|first| self.draft.differs(span(*first), Difference::Options));
                return then(Code::call(name, [word("any")]));
            }
            ("midi", [_, options]) => {
                self.draft.differs(span(*options), Difference::Options);
                return self.step(method, shape, Given { nodes: &given.nodes[..1], ..given });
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
            return Err(given.wrong_for(name));
        }
        self.check_sum(name, shape, &arguments, method.span);
        then(Code::call(name, arguments))
    }

    fn check_sum(&mut self, name: &str, shape: Shape, arguments: &[Code], span: Span) {
        let is_sum = matches!(name.split('.').next(), Some("add" | "sub" | "mul" | "div" | "mod" | "pow"));
        let is_plain = |amount| matches!(self.scope.shape(amount), Shape::Number | Shape::Values);
        if is_sum && shape == Shape::Controls && arguments.first().is_some_and(is_plain) {
            self.draft.differs(span, Difference::NumberWithControls);
        }
    }

    fn voicing(&mut self, method: &Method, shape: Shape, given: Given) -> Result<Step> {
        let dictionary = match (method.name.as_str(), given.nodes) {
            ("voicing", []) => self.dictionary.clone().map(|name| Code::call("keep", [Code::call("dict", [name])])),
            ("voicings", [name]) => {
                self.draft.differs(method.span, Difference::OldVoicings);
                let name = self.expression(*name)?;
                Some(Code::call("dict", [self.scope.fit(name, Kind::Word)]))
            }
            _ => return Err(given.wrong_for(&method.name)),
        };
        let is_old = method.name == "voicings";
        let chord = (dictionary.is_some() && (shape == Shape::Values || is_old)).then(|| Code::name("chord"));
        let notes = is_old.then(|| Code::call("get", [Code::Steps("note".to_owned())]));
        Ok(Step::Then([chord, dictionary, Some(Code::name("voicing")), notes].into_iter().flatten().collect()))
    }

    fn list_method(&mut self, list: Code, shape: Shape, method: &Method, given: Given) -> Result<(Code, Shape)> {
        let shape = if let Shape::List(_) = shape { shape } else { Shape::List(None) };
        let code = match (method.name.as_str(), given.nodes) {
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

    fn mapped(&mut self, list: Code, function: Node) -> Result<Code> {
        self.subject = Shape::Unknown;
        let takes_index = field(unwrapped(function), "parameters").is_ok_and(|all| children(all).len() == 2);
        let function = self.expression(function)?;
        if !takes_index {
            return Ok(Code::call("map", [function, list]));
        }
        Ok(self.draft.helper(&mut self.scope, "mapIndexed", MAP_INDEXED).applied(vec![function, list]))
    }

    /// A call of a function, not of a method.
    fn call(&mut self, call: Node) -> Result<Code> {
        let (function, around) = (field(call, "function")?, field(call, "arguments")?);
        let nodes = if around.kind() == "arguments" { children(around) } else { vec![around] };
        let (given, name) = (Given { around, nodes: &nodes }, self.text(function));
        match (name, given.nodes) {
            _ if self.scope.name_of(name).is_some() => {}
            ("mini" | "m" | "h", [text]) => return self.notation(*text),
            ("slider" | "reify", [value, ..]) => return self.expression(*value),
            ("Array", [length]) => return Ok(Code::call("upTo", [self.expression(*length)?])),
            ("Array.from", [source, rest @ ..]) => {
                let list = match children(*source)[..] {
                    [pair] if self.text(pair).starts_with("length") && source.kind() == "object" => {
                        Code::call("upTo", [self.expression(field(pair, "value").unwrap_or(pair))?])
                    }
                    _ => self.expression(*source)?,
                };
                return rest.first().map_or(Ok(list.clone()), |function| self.mapped(list, *function));
            }
            ("Math.floor" | "Math.ceil" | "Math.round", [value]) => {
                return Ok(Code::call(&name["Math.".len()..], [self.expression(*value)?]));
            }
            ("Math.pow", [base, power]) => {
                return Ok(Code::call("pow", [self.expression(*power)?, self.expression(*base)?]));
            }
            _ if name.starts_with("Math.") => return Err(unsupported(call)),
            ("xfade", [first, _, _]) => return self.as_method(name, *first, given.from(1)),
            ("pick" | "pickmod", [first, table]) if matches!(table.kind(), "array" | "object") => {
                return self.as_method(name, *first, given.from(1));
            }
            _ => {}
        }
        let function = self.expression(function)?;
        let Some(builtin) = self.scope.builtin(&function) else { return self.own_call(function, given) };
        match (&function, given.nodes) {
            (Code::Call(..), _) => self.own_call(function, given),
            (_, [_, pattern]) if builtin.control.is_some() => {
                self.as_method(name, *pattern, Given { nodes: &nodes[..1], ..given })
            }
            _ => {
                let subject = self.subject;
                let arguments = self.arguments(builtin, builtin.parameters.len(), given)?;
                let shape = arguments.get(1).map_or(subject, |pattern| self.scope.shape(pattern));
                self.check_sum(builtin.name(), shape, &arguments, span(call));
                Ok(function.applied(arguments))
            }
        }
    }

    fn as_method(&mut self, name: &str, pattern: Node, given: Given) -> Result<Code> {
        let name = self.standard(name).ok_or(unsupported(given.around))?;
        let builtin = self.scope.library.get(name).ok_or(unsupported(given.around))?;
        let pattern = self.expression(pattern)?;
        Ok(pattern.then(Code::call(name, self.arguments(builtin, given.nodes.len(), given)?)))
    }
}
