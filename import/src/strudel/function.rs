//! Arrow functions and `function`s.

use tree_sitter::Node;

use super::{Reader, children, field, span, unsupported};
use crate::code::Code;
use crate::remark::Result;
use crate::scope::Shape;

/// The standard functions that a translation may use where the song does not name them.
pub(super) const UNNAMED: [&str; 10] = ["seq", "stack", "nth", "map", "upTo", "length", "pick", "get", "chord", "pow"];

impl<'a> Reader<'a> {
    /// The function, and the default of each parameter. A `method` takes `this` last.
    pub(super) fn function(&mut self, node: Node, method: bool) -> Result<(Code, Vec<Option<Code>>)> {
        let (parameters, body, defaults) = self.function_parts(node, method)?;
        Ok((Code::lambda(parameters, body), defaults))
    }

    pub(super) fn function_parts(
        &mut self,
        node: Node,
        method: bool,
    ) -> Result<(Vec<String>, Code, Vec<Option<Code>>)> {
        let (body, subject) = (field(node, "body")?, std::mem::take(&mut self.subject));
        let (mut own, mut defaults) = (Vec::new(), Vec::new());
        for parameter in
            field(node, "parameters").map(children).or_else(|_| field(node, "parameter").map(|it| vec![it]))?
        {
            let (name, default) = match parameter.kind() {
                "assignment_pattern" => (field(parameter, "left")?, Some(self.expression(field(parameter, "right")?)?)),
                _ => (parameter, None),
            };
            if name.kind() != "identifier" {
                return Err(unsupported(name));
            }
            own.push(self.text(name));
            defaults.push(default);
        }
        own.extend(method.then_some("this"));
        let (parameters, body) = self.with_names(&own, subject, body, |reader| match body.kind() {
            "statement_block" => reader.block(body, &children(body)),
            _ => reader.expression(body),
        })?;
        Ok((parameters, body, defaults))
    }

    /// Translates `body` with some more names, of which the first has a known shape. Gives their names in strd.
    fn with_names(
        &mut self,
        own: &[&str],
        mut shape: Shape,
        body: Node,
        translate: impl FnOnce(&mut Self) -> Result<Code>,
    ) -> Result<(Vec<String>, Code)> {
        self.scope.spend(own.len() * body.byte_range().len() / 16, span(body))?;
        let (mut names, mut hidden) = (Vec::new(), Vec::new());
        for own in own {
            let is_needed = UNNAMED.contains(own) || self.text(body).contains(&format!(".{own}"));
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
    fn block(&mut self, around: Node, statements: &[Node]) -> Result<Code> {
        self.scope.enter(span(around))?;
        let code = self.first_of_block(around, statements);
        self.scope.leave();
        code
    }

    fn first_of_block(&mut self, around: Node, statements: &[Node]) -> Result<Code> {
        let (first, rest) = statements.split_first().ok_or(unsupported(around))?;
        let (name, value) = match (first.kind(), &children(*first)[..]) {
            ("return_statement", [value]) => return self.expression(*value),
            ("statement_block" | "else_clause", inner) => return self.block(*first, inner),
            ("if_statement", [condition, then, otherwise @ ..]) => {
                let (condition, then) = (self.expression(*condition)?, self.block(*then, &[*then])?);
                let otherwise = self.block(around, if otherwise.is_empty() { rest } else { otherwise })?;
                return Ok(Code::If(Box::new([condition, then, otherwise])));
            }
            ("lexical_declaration" | "variable_declaration", [only]) => (field(*only, "name")?, field(*only, "value")?),
            ("expression_statement", [only]) if only.kind() == "assignment_expression" => {
                (field(*only, "left")?, field(*only, "right")?)
            }
            _ => return Err(unsupported(*first)),
        };
        if name.kind() != "identifier" {
            return Err(unsupported(name));
        }
        let value = self.expression(value)?;
        let (own, shape) = ([self.text(name)], self.scope.shape(&value));
        let (names, body) = self.with_names(&own, shape, around, |reader| reader.block(around, rest))?;
        Ok(Code::Lambda(names, Box::new(body)).applied(vec![value]))
    }
}
