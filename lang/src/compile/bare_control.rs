//! A control with no value after `#`.
//!
//! `[0 2] # s sine # note` names the plain values, while `s [bd sd] # release` has lost its value. Only the events can
//! tell the two apart, so the control is wrapped in a check that blames it rather than each step.

use std::sync::LazyLock;

use strd_grammar::Span;
use strd_vm::{Builtin, Context, Fault, Holds, Key, Kind, Op, Operand, Parameter, Problem, Result, StepRule, Value};

use super::{Compiler, Known};

static NAME_VALUES: LazyLock<Builtin> = LazyLock::new(|| {
    let parameter = |name, kind, purpose| Parameter { name, kind, purpose, lifted: false };
    Builtin {
        names: vec!["name-values"],
        group: "notation",
        parameters: vec![
            parameter("control", Kind::Function, "the control"),
            parameter("pattern", Kind::Pattern, "its values"),
        ],
        result: Kind::Controls,
        steps: StepRule::Lost,
        control: None,
        doc: "Gives a pattern's plain values to a control.",
        body: Box::new(|_, cx, operands| name_values(cx, &operands[0], &operands[1])),
    }
});

impl Compiler<'_> {
    /// Wraps the value on top of the stack if it is a control with no value.
    pub(super) fn check_bare_control(&mut self, known: Known, span: Span) {
        if matches!(known, Known::Builtin { builtin, given: 0 } if builtin.control.is_some()) {
            self.builtin(&NAME_VALUES, span);
            self.emit(Op::Modify(0), span);
        }
    }
}

fn name_values(cx: &mut Context, control: &Operand, subject: &Operand) -> Result<Value> {
    let holds = subject.value.holds();
    if !matches!(holds, Holds::Controls | Holds::Unknown) {
        return cx.apply(control, subject);
    }
    let lacking = Fault::new(Problem::Unfinished { function: control.value.clone() }).at(control.origin);
    let checked = subject.map_values(cx, holds, move |_, hap| match hap.controls() {
        Some(controls) if controls.get(Key::VALUE).is_none() => Err(lacking.clone()),
        _ => Ok(true),
    })?;
    cx.apply(control, &Operand::new(checked, subject.origin))
}
