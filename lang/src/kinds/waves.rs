//! Waves where patterns belong, and the reverse, as far as the text alone shows them.

use strd_grammar::ast::{Expr, ExprKind};
use strd_vm::Confusion;

use super::{Checker, Reading, Role, Shape, Slip, head};
use crate::suggest::WAVES;

impl<'a> Checker<'a> {
    /// Checks what follows the `=` of a `synth`.
    pub(super) fn synth(&mut self, wave: &'a Expr) -> Shape {
        self.around.follows_a_pattern = false;
        match self.infer(wave, Role::Free) {
            Shape::Controls | Shape::Plain => self.report(Slip::Confused(Confusion::PatternForWave), wave.span),
            Shape::Doubtful(doubt) => self.confirm(doubt, wave.span),
            Shape::Function(function) => {
                self.report(Slip::MissingArgument { owner: head(wave).span, need: self.need(function, 0) }, wave.span)
            }
            _ => Shape::Unknown,
        }
    }

    /// Reports `s bd # lowpass 800`, whatever its arguments are, and tells whether it did.
    pub(super) fn part_on_pattern(&mut self, subject: Shape, change: &'a Expr) -> bool {
        let is_part = matches!(self.reading(head(change)), Some(Reading::Standard(builtin)) if builtin.group == WAVES);
        let is_misplaced = is_part && matches!(subject, Shape::Controls);
        if is_misplaced {
            self.findings.excused.extend(change.descendants().map(|expr| expr.span.start));
            self.report(Slip::Confused(Confusion::PartOnPattern), change.span);
        }
        is_misplaced
    }

    /// Reports `sine hz`, in which a signal is taken for an oscillator, and tells whether it did.
    pub(super) fn signal_as_oscillator(&mut self, call: &'a Expr) -> bool {
        let ExprKind::Call { function, arguments } = &call.kind else { return false };
        let is_signal = matches!(self.reading(function), Some(Reading::Standard(builtin))
            if builtin.group == "signal" && builtin.parameters.is_empty());
        let is_hz = |expr: &Expr| matches!(self.reading(expr), Some(Reading::Standard(it)) if it.name() == "hz");
        let is_meant = is_signal && arguments.len() == 1 && (self.is_in_synth || arguments[0].descendants().any(is_hz));
        if is_meant {
            self.report(Slip::Confused(Confusion::PatternForWave), call.span);
        }
        is_meant
    }
}
