//! Writes out the strd of a mixed line as it stands, around the translations of its JavaScript.

use strd_vm::Kind;

use super::Reader;
use super::tree::{Expr, Form};
use crate::code::{Binding, Code, Link};
use crate::remark::Result;

/// A value or a sign of the line, and its code.
type Part<'t> = (Expr<'t>, Code);

impl Reader<'_> {
    /// One value or sign that is strd already.
    pub(super) fn as_written(&self, expr: Expr) -> Code {
        let text = self.text(expr);
        if self.scope.is_defined(text) { Code::name(text) } else { Code::Steps(text.to_owned()) }
    }

    pub(super) fn mixed(&mut self, exprs: &[Expr]) -> Result<Code> {
        let mut parts = Vec::new();
        for expr in exprs {
            let mut code = self.expression(*expr)?;
            if matches!(expr.unwrapped().form, Form::Function(_)) {
                code = self.scope.fit(code, Kind::Function);
            }
            // In strd, parentheses can change what a name means.
            if matches!(expr.form, Form::Wrapped(_)) {
                code = Code::Written(format!("({code})"), Binding::Atom);
            }
            parts.push((*expr, code));
        }
        Ok(self.steps(&parts).unwrap_or_else(|| self.join(&parts)))
    }

    /// The parts as a chain, if they are plain steps with `#` between them. That lets `x => x # rev` become `rev`.
    fn steps(&self, parts: &[Part]) -> Option<Code> {
        let mut chain: Option<(Code, usize)> = None;
        for step in parts.split(|(expr, _)| self.text(*expr) == "#") {
            let span = step.first()?.0.span.to(step.last()?.0.span);
            let code = Some(self.join(step)).filter(|code| code.binding() <= Binding::Call)?;
            let code = match chain {
                Some((start, end)) => start.then(Link { lead: self.draft.lead(end, span.start), ..code.into() }),
                None => code,
            };
            chain = Some((code, span.end));
        }
        chain.map(|(code, _)| code)
    }

    fn join(&self, parts: &[Part]) -> Code {
        if let [(_, only)] = parts {
            return only.clone();
        }
        let mut text = String::new();
        let mut binding = Binding::Call;
        for (index, (expr, code)) in parts.iter().enumerate() {
            let previous = index.checked_sub(1).map(|before| parts[before].0);
            let next = parts.get(index + 1).map(|(next, _)| *next);
            let gap = previous.map_or("", |previous| &self.draft.text[previous.span.end..expr.span.start]);
            text += match gap {
                "" => "",
                _ if gap.contains(['\n', '\r']) => "\n  ",
                _ => " ",
            };
            let loosest = self.loosest(previous, *expr, next, code);
            text += &code.within(loosest);
            binding = binding.max(match (expr.form, self.text(*expr)) {
                (Form::Sign, "$" | "\\" | "if") => Binding::Open,
                (Form::Sign, _) if previous.is_none() => Binding::Open,
                (Form::Sign, sign) if sign == "#" || !gap.is_empty() => Binding::Chain,
                _ if code.binding() <= loosest => code.binding(),
                _ => Binding::Atom,
            });
        }
        Code::Written(text, binding)
    }

    /// The loosest code that can stand between these neighbours with no parentheses.
    fn loosest(&self, previous: Option<Expr>, expr: Expr, next: Option<Expr>, code: &Code) -> Binding {
        let is_value = |expr: Expr| !matches!(expr.form, Form::Sign);
        let starts_step = previous.is_none_or(|previous| matches!(self.text(previous), "#" | "$" | "=" | "->"));
        let ends_step = next.is_none_or(|next| self.text(next) == "#");
        // In `s [bd sd].gain(0.5)` the method is meant for the line, but in `gain sine.slow(2)` for the signal.
        let head = self.text(expr).split(['.', '(']).next().unwrap_or_default().trim_end();
        let is_literal = !head.is_empty() && self.scope.library.get(head).is_none() && !self.scope.is_defined(head);
        match code.binding() {
            Binding::Chain if ends_step && (starts_step || is_literal) => Binding::Chain,
            Binding::Chain if previous.is_none() && next.is_some_and(is_value) => Binding::Chain,
            _ if previous.is_some_and(is_value) || next.is_some_and(|next| next.span.start == expr.span.end) => {
                Binding::Atom
            }
            _ => Binding::Call,
        }
    }
}
