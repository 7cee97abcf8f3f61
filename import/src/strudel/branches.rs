//! Settles each `if` among a song's statements, where its condition can be known by reading.

use super::Reader;
use super::constant::Constant;
use super::tree::{Binding, Expr, Form, Statement, StatementForm};
use crate::scope::Shape;

impl Reader<'_> {
    /// The statements that run, with each branch that does not run as one [`StatementForm::Unreached`].
    pub(super) fn that_run<'t>(&mut self, statements: &[Statement<'t>]) -> Vec<Statement<'t>> {
        if !statements.iter().any(|each| matches!(each.form, StatementForm::If(..) | StatementForm::Block(_))) {
            return statements.to_vec();
        }
        let (mut run, mut named) = (Vec::new(), Vec::new());
        let mut waiting = Vec::from_iter(statements.iter().rev().cloned());
        while let Some(statement) = waiting.pop() {
            match statement.form {
                StatementForm::If(condition, then, otherwise) if let Some(holds) = self.truth(condition) => {
                    let branch = |branch: &Statement<'t>, runs| match runs {
                        true => branch.clone(),
                        false => Statement { form: StatementForm::Unreached, span: branch.span },
                    };
                    waiting.extend(otherwise.map(|otherwise| branch(otherwise, !holds)));
                    waiting.push(branch(then, holds));
                    continue;
                }
                StatementForm::Block(inner) => {
                    waiting.extend(inner.iter().rev().cloned());
                    continue;
                }
                StatementForm::Declaration { bindings, .. } => {
                    for Binding { target, value } in bindings {
                        named.push(self.remember(*target, *value));
                    }
                }
                StatementForm::Expression(Expr { form: Form::Assignment(target, sign, value), .. }) => {
                    named.push(self.remember(*target, Some(*value).filter(|_| sign == "=")));
                }
                _ => {}
            }
            run.push(statement);
        }
        // The translation starts again from the top.
        for own in named {
            self.scope.forget(&own);
        }
        self.constants.clear();
        run
    }

    fn remember(&mut self, target: Expr, value: Option<Expr>) -> String {
        let own = self.text(target).to_owned();
        let as_number = |holds: bool| Constant::Number(f64::from(holds));
        match value.and_then(|value| self.constant(value).or_else(|| self.truth(value).map(as_number))) {
            Some(constant) => self.constants.insert(own.clone(), constant),
            None => self.constants.remove(&own),
        };
        self.scope.define(&own, &own, Shape::Unknown);
        own
    }

    fn truth(&mut self, condition: Expr) -> Option<bool> {
        self.scope.enter(condition.span).ok()?;
        let truth = self.work_out_truth(condition.unwrapped());
        self.scope.leave();
        truth
    }

    fn work_out_truth(&mut self, condition: Expr) -> Option<bool> {
        Some(match condition.form {
            Form::Unary("!", inner) => !self.truth(*inner)?,
            Form::Binary(left, "&&", right) => self.truth(*left)? && self.truth(*right)?,
            Form::Binary(left, "||", right) => self.truth(*left)? || self.truth(*right)?,
            Form::Binary(left, sign @ ("==" | "===" | "!=" | "!=="), right) => {
                (self.constant(*left)?.to_string() == self.constant(*right)?.to_string()) == sign.starts_with('=')
            }
            Form::Binary(left, sign @ ("<" | "<=" | ">" | ">="), right) => {
                let order = self.constant(*left)?.number()?.partial_cmp(&self.constant(*right)?.number()?)?;
                if order.is_eq() { sign.ends_with('=') } else { order.is_lt() == sign.starts_with('<') }
            }
            _ => match self.constant(condition)? {
                Constant::Number(number) => number != 0.0,
                Constant::Text(text) => !text.is_empty(),
                Constant::List(_) => true,
            },
        })
    }
}
