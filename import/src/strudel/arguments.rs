//! Fits JavaScript's arguments to a function's parameters.

use strd_vm::{Builtin, Kind};

use super::expression::list;
use super::tree::{Arguments, Expr, Form};
use super::{Reader, unsupported, wrong_arguments};
use crate::code::{Code, Item, shallow};
use crate::notation::{self, bare_word};
use crate::remark::{Difference, Result};
use crate::scope::Shape;

impl Reader<'_> {
    /// The arguments for the first `count` parameters. There may be fewer.
    pub(super) fn arguments(&mut self, builtin: &Builtin, count: usize, given: Arguments) -> Result<Vec<Code>> {
        let kinds = Vec::from_iter(builtin.parameters.iter().take(count).map(|parameter| parameter.kind));
        let is_spread = given.values.iter().any(Expr::is_spread);
        match kinds[..] {
            [Kind::Functions, ..] if given.values.len() == 1 && !is_spread => {
                return Ok(vec![self.argument(builtin, Kind::Function, given.values[0])?]);
            }
            [kind @ (Kind::Patterns | Kind::Functions | Kind::Tuples), ..] if builtin.name() != "foldEvery" => {
                return Ok(vec![self.gathered(kind, builtin.name() == "stack", given)?]);
            }
            // A method with one parameter plays several arguments in turn.
            [_] if given.values.len() > 1 || is_spread => {
                if builtin.control.is_some() {
                    self.draft.differs(given.span, Difference::SeveralValues);
                }
                return Ok(vec![Code::call("seq", [self.gathered(Kind::Patterns, false, given)?])]);
            }
            _ if given.values.len() > kinds.len() => return Err(wrong_arguments(builtin.name(), given)),
            _ => {}
        }
        let subject = self.subject;
        let fitted = kinds.iter().zip(given.values).map(|(kind, expr)| {
            self.subject = subject;
            self.argument(builtin, *kind, *expr)
        });
        fitted.collect()
    }

    /// All the arguments as one list.
    pub(super) fn gathered(&mut self, kind: Kind, layers: bool, given: Arguments) -> Result<Code> {
        if let [Expr { form: Form::Spread(inner), .. }] = given.values {
            return self.expression(**inner);
        }
        let mut items = self.items(given, layers)?;
        if kind == Kind::Patterns {
            items.iter_mut().for_each(|item| item.code = item.code.take().map(|code| self.in_turn(code)));
            if items.iter().all(|item| item.code.is_none()) {
                items.insert(0, Code::name("silence").into());
            }
        }
        Ok(self.scope.fit(list(items, given.span)?, kind))
    }

    /// Where Strudel wants a pattern, it plays an array's items in turn.
    pub(super) fn in_turn(&self, code: Code) -> Code {
        match (self.scope.shape(&code), code) {
            (Shape::List(_), Code::List(items)) => {
                let nested = |item: Item| Item { code: item.code.map(|code| self.in_turn(code)), ..item };
                Code::call("seq", [Code::List(items.into_iter().map(nested).collect())])
            }
            (Shape::List(_), list) => Code::call("seq", [list]),
            (_, code) => code,
        }
    }

    pub(super) fn argument(&mut self, builtin: &Builtin, kind: Kind, expr: Expr) -> Result<Code> {
        let expr = expr.unwrapped();
        if matches!(builtin.name(), "param" | "midi" | "osc" | "serial" | "csound")
            && let Some(name) = self.contents(expr)
        {
            let kind = if builtin.name() == "param" { Kind::Anything } else { kind };
            return Ok(self.scope.fit(notation::word(&name, expr.span)?, kind));
        }
        if matches!(expr.form, Form::Object(_)) && !matches!(kind, Kind::Table | Kind::Anything) {
            return Err(unsupported(expr));
        }
        let takes_list = matches!(kind, Kind::Table | Kind::List | Kind::Patterns | Kind::Functions | Kind::Anything);
        let is_sequenced = kind == Kind::Pattern || matches!(builtin.group, "arithmetic" | "alignment" | "rhythm");
        let takes_parts = builtin.parameters.iter().any(|each| each.kind == kind && builtin.takes_parts(each));
        let code = match self.expression(expr)? {
            Code::Word(word) if builtin.name() == "scale" && bare_word(&word.replace(' ', ":")).is_some() => {
                Code::Steps(format!("[{}]", word.replace(' ', ":")))
            }
            Code::Word(word) if builtin.name() != "scale" && word.contains([' ', '*', '<', '[']) => {
                self.draft.differs(expr.span, Difference::SingleQuotes);
                Code::Word(word)
            }
            code if takes_list => code,
            Code::List(items) if !is_sequenced && let Some(parts) = parts(&items) => parts,
            code if !is_sequenced && takes_parts && matches!(self.scope.shape(&code), Shape::List(_)) => code,
            code => self.in_turn(code),
        };
        Ok(self.scope.fit(code, kind))
    }

    /// A call of one of the song's own functions, with defaults for what is left out.
    pub(super) fn own_call(&mut self, function: Code, given: Arguments) -> Result<Code> {
        let items = self.items(given, false)?;
        let mut arguments = Vec::from_iter(items.into_iter().filter_map(|item| item.code));
        if let Some(defaults) = function.callee().and_then(|name| self.defaults.get(name)) {
            let missing = Vec::from_iter(defaults.iter().skip(arguments.len()).map_while(Clone::clone));
            // A method takes its pattern last, and may wait for it.
            let is_method = self.methods.values().any(|method| function.callee() == Some(method));
            if !defaults.is_empty() && !self.is_mixed && !is_method {
                if arguments.len() + missing.len() < defaults.len() {
                    return Err(wrong_arguments(function.callee().unwrap_or_default(), given));
                }
                // JavaScript ignores any more than it has parameters for.
                arguments.truncate(defaults.len());
            }
            let size = missing.iter().map(|code| code.to_string().len()).sum();
            self.scope.spend(size, given.span)?;
            arguments.extend(missing);
        }
        shallow(function.applied(arguments), given.span)
    }
}

/// An array of plain values as one value, `a:b:c`.
fn parts(items: &[Item]) -> Option<Code> {
    let parts = items.iter().flat_map(|item| &item.code).map(|code| match code {
        Code::Number(text) if text.contains('/') => Some(text.replace('/', "%")),
        Code::Number(text) => Some(text.clone()),
        Code::Word(word) => notation::is_name(word).then(|| word.clone()),
        Code::Steps(text) => bare_word(text.strip_prefix('[')?.strip_suffix(']')?).map(String::from),
        _ => None,
    });
    Some(Code::Steps(format!("[{}]", parts.collect::<Option<Vec<_>>>()?.join(":"))))
}
