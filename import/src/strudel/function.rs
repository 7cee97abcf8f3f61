//! Arrow functions and `function`s.

use strd_grammar::Span;

use super::tree::{Binding, Body, Expr, Form, Statement, StatementForm};
use super::{Reader, unsupported};
use crate::code::Code;
use crate::remark::{Obstacle, Result};
use crate::scope::Shape;

/// The standard functions that a translation may use where the song does not name them.
pub(super) const UNNAMED: [&str; 10] = ["seq", "stack", "nth", "map", "upTo", "length", "pick", "get", "chord", "pow"];

impl<'a> Reader<'a> {
    /// The function, and the default of each parameter. A `method` takes `this` last.
    pub(super) fn function(&mut self, expr: Expr, method: bool) -> Result<(Code, Vec<Option<Code>>)> {
        let (parameters, body, defaults) = self.function_parts(expr, method)?;
        Ok((Code::lambda(parameters, body), defaults))
    }

    pub(super) fn function_parts(
        &mut self,
        expr: Expr,
        method: bool,
    ) -> Result<(Vec<String>, Code, Vec<Option<Code>>)> {
        let Form::Function(function) = expr.form else { return Err(unsupported(expr)) };
        let subject = std::mem::take(&mut self.subject);
        let (mut own, mut defaults) = (Vec::new(), Vec::new());
        for parameter in function.parameters {
            let name = self.plain_name(parameter.target)?;
            let default = parameter.value.map(|default| self.expression(default)).transpose()?;
            self.scope.spend(function.body.span().range().len() / 16, expr.span)?;
            let is_optional = is_tested(name, self.text_at(function.body.span()));
            defaults.push(default.or(is_optional.then(|| Code::number(0))));
            own.push(name);
        }
        own.extend(method.then_some("this"));
        let (parameters, body) =
            self.with_names(&own, subject, function.body.span(), |reader| match function.body {
                // The call becomes the statement that sets the tempo.
                _ if let Some((_, tempo)) = reader.tempo_in(function.body) => reader.expression(tempo),
                Body::Block(around, statements) => reader.block(around, statements),
                Body::Value(value) => reader.expression(value),
            })?;
        Ok((parameters, body, defaults))
    }

    fn plain_name(&self, target: Expr) -> Result<&'a str> {
        if matches!(target.form, Form::Name) { Ok(self.text(target)) } else { Err(unsupported(target)) }
    }

    /// Translates `body` with some more names, of which the first has a known shape. Gives their names in strd.
    fn with_names(
        &mut self,
        own: &[&str],
        mut shape: Shape,
        body: Span,
        translate: impl FnOnce(&mut Self) -> Result<Code>,
    ) -> Result<(Vec<String>, Code)> {
        self.scope.spend(own.len() * body.range().len() / 16, body)?;
        let (mut names, mut hidden) = (Vec::new(), Vec::new());
        for own in own {
            let is_needed =
                !self.is_mixed && (UNNAMED.contains(own) || self.text_at(body).contains(&format!(".{own}")));
            let name = if *own == "this" { self.scope.unused("pat") } else { self.scope.choose_name(own, is_needed) };
            self.scope.define(own, &name, std::mem::take(&mut shape));
            hidden.push((self.constants.remove_entry(&name), self.defaults.remove_entry(&name)));
            names.push(name);
        }
        let code = translate(self);
        own.iter().for_each(|own| self.scope.forget(own));
        for (constant, defaults) in hidden {
            self.constants.extend(constant);
            self.defaults.extend(defaults);
        }
        Ok((names, code?))
    }

    /// What some statements return.
    fn block(&mut self, around: Span, statements: &[Statement]) -> Result<Code> {
        self.scope.enter(around)?;
        let code = self.first_of_block(around, statements);
        self.scope.leave();
        code
    }

    fn first_of_block(&mut self, around: Span, statements: &[Statement]) -> Result<Code> {
        let (first, rest) = statements.split_first().ok_or(Obstacle::Construct.at(around))?;
        let (name, value) = match first.form {
            StatementForm::Return(value) => return self.expression(value),
            StatementForm::Block(inner) => return self.block(first.span, inner),
            StatementForm::If(condition, then, otherwise) => {
                let condition = self.expression(condition)?;
                let then = self.block(then.span, std::slice::from_ref(then))?;
                let otherwise = self.block(around, otherwise.map_or(rest, std::slice::from_ref))?;
                return Ok(Code::If(Box::new([condition, then, otherwise])));
            }
            StatementForm::Declaration { bindings: &[Binding { target, value: Some(value) }], .. }
            | StatementForm::Expression(Expr { form: Form::Assignment(&target, "=", &value), .. }) => (target, value),
            _ => return Err(Obstacle::Construct.at(first.span)),
        };
        let own = [self.plain_name(name)?];
        let value = self.expression(value)?;
        let shape = self.scope.shape(&value);
        let (names, body) = self.with_names(&own, shape, around, |reader| reader.block(around, rest))?;
        Ok(Code::Lambda(names, Box::new(body)).applied(vec![value]))
    }
}

/// Whether some code asks if a parameter was given, as in `name || 900`. Then 0 can stand for its being left out.
fn is_tested(name: &str, code: &str) -> bool {
    code.match_indices(name).any(|(at, _)| {
        let (before, after) = (&code[..at], code[at + name.len()..].trim_start());
        let is_whole = !before.ends_with(|c: char| c.is_alphanumeric() || "_.".contains(c));
        let is_condition =
            before.trim_end().trim_end_matches(['(', '!', ' ']).ends_with("if") && after.starts_with(')');
        is_whole && (after.starts_with("||") || after.starts_with('?') || is_condition)
    })
}
