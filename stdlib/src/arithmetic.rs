//! Operations that combine two patterns, each in every alignment.

use strd_vm::{Alignment, Builtin, Kind, Operand, Operation, Parameter, StepRule};

use crate::parameter::{Argument, describe, read_next};

/// Name, operation, what the first parameter is for, and help.
const OPERATIONS: [(&str, Operation, &str, &str); 22] = [
    (
        "set",
        Operation::Set,
        "the new values",
        "Replaces values or controls with those of another pattern.\nexample: [1 2] # set [5] => [5 5]",
    ),
    (
        "keep",
        Operation::Keep,
        "the controls to fall back on",
        "Takes controls from another pattern only where they are not yet set.\nexample: s bd # keep (s sd # n 1) => s bd:1",
    ),
    (
        "keepif",
        Operation::KeepIf,
        "where events stay",
        "Keeps the events where another pattern is true.\nexample: [1 2 3] # keepif [1 0 1] => [1 ~ 3]",
    ),
    (
        "add",
        Operation::Add,
        "how much to add",
        "Adds to each value. Among controls, a plain number goes to `note`, else to `n`, else to the only number.\nexample: n [0 2] # add <0 7> => n <[0 2] [7 9]>",
    ),
    ("sub", Operation::Sub, "how much to take away", "Takes away from each value.\nexample: [5 7] # sub 2 => [3 5]"),
    ("mul", Operation::Mul, "what to multiply by", "Multiplies each value.\nexample: [1 2] # mul 3 => [3 6]"),
    ("div", Operation::Div, "what to divide by", "Divides each value.\nexample: [1 2] # div 4 => [0.25 0.5]"),
    (
        "mod",
        Operation::Mod,
        "where values wrap round",
        "Wraps each value round: what is left after dividing.\nexample: [3 4 -1] # mod 4 => [3 0 3]",
    ),
    ("pow", Operation::Pow, "the power", "Raises each value to a power.\nexample: [2 3] # pow 2 => [4 9]"),
    (
        "band",
        Operation::BitAnd,
        "the bits to keep",
        "Keeps the binary digits that both numbers have.\nexample: [5 6] # band 3 => [1 2]",
    ),
    (
        "bor",
        Operation::BitOr,
        "the bits to add",
        "Keeps the binary digits that either number has.\nexample: [4 5] # bor 1 => [5 5]",
    ),
    (
        "bxor",
        Operation::BitXor,
        "the bits to flip",
        "Keeps the binary digits that just one of two numbers has.\nexample: [4 5] # bxor 1 => [5 4]",
    ),
    (
        "blshift",
        Operation::ShiftLeft,
        "how many places",
        "Moves binary digits to the left, which doubles a number each time.\nexample: [1 3] # blshift 2 => [4 12]",
    ),
    (
        "brshift",
        Operation::ShiftRight,
        "how many places",
        "Moves binary digits to the right, which halves a number each time.\nexample: [8 13] # brshift 2 => [2 3]",
    ),
    (
        "lt",
        Operation::Less,
        "what to compare with",
        "True where a value is less than another.\nexample: [1 2 3] # lt 2 => [1 0 0]",
    ),
    (
        "gt",
        Operation::Greater,
        "what to compare with",
        "True where a value is greater than another.\nexample: [1 2 3] # gt 2 => [0 0 1]",
    ),
    (
        "lte",
        Operation::AtMost,
        "what to compare with",
        "True where a value is less than another, or the same.\nexample: [1 2 3] # lte 2 => [1 1 0]",
    ),
    (
        "gte",
        Operation::AtLeast,
        "what to compare with",
        "True where a value is greater than another, or the same.\nexample: [1 2 3] # gte 2 => [0 1 1]",
    ),
    (
        "eq",
        Operation::Equal,
        "what to compare with",
        "True where two values are the same.\nexample: [1 2 3] # eq 2 => [0 1 0]",
    ),
    (
        "ne",
        Operation::Unequal,
        "what to compare with",
        "True where two values differ.\nexample: [1 2 3] # ne 2 => [1 0 1]",
    ),
    (
        "and",
        Operation::And,
        "the other condition",
        "True where both are true.\nexample: [0 0 1 1] # and [0 1 0 1] => [0 0 0 1]",
    ),
    (
        "or",
        Operation::Or,
        "the other condition",
        "True where either is true.\nexample: [0 0 1 1] # or [0 1 0 1] => [0 1 1 1]",
    ),
];

/// The endings of the name, and where the rhythm comes from.
const ALIGNMENTS: [(&[&str], Alignment, &str); 8] = [
    (&["in"], Alignment::In, "The rhythm is the pattern's own."),
    (&["out"], Alignment::Out, "The rhythm comes from the other pattern."),
    (&["mix"], Alignment::Mix, "There is an event wherever events of the two overlap."),
    (&["squeeze", "squeezein"], Alignment::Squeeze, "A whole cycle of the other pattern fits into each event."),
    (&["squeezeout"], Alignment::SqueezeOut, "A whole cycle of the pattern fits into each event of the other."),
    (&["reset", "trig"], Alignment::Reset, "The pattern starts its cycle again at each event of the other."),
    (
        &["restart", "trigzero"],
        Alignment::Restart,
        "The pattern starts from its first cycle at each event of the other.",
    ),
    (&["poly"], Alignment::Poly, "The other pattern runs at the same pace of steps."),
];

pub(crate) fn builtins() -> Vec<Builtin> {
    let mut builtins = Vec::new();
    for (name, operation, purpose, doc) in OPERATIONS {
        builtins.push(define(vec![name], "arithmetic", doc, purpose, operation, Alignment::In));
        let summary = doc.lines().next().unwrap_or_default();
        for (endings, alignment, rhythm) in ALIGNMENTS {
            let names: Vec<&'static str> = endings.iter().map(|ending| &*[name, ".", ending].concat().leak()).collect();
            let doc = [summary, " ", rhythm, "\nexample: [1 2 3] # ", names[0], " [1 2]"].concat().leak();
            builtins.push(define(names, "alignment", doc, purpose, operation, alignment));
        }
    }
    builtins
}

fn define(
    names: Vec<&'static str>,
    group: &'static str,
    doc: &'static str,
    purpose: &'static str,
    operation: Operation,
    alignment: Alignment,
) -> Builtin {
    let other = Parameter { kind: Kind::Value, ..describe::<Operand>("other", purpose) };
    Builtin {
        names,
        group,
        parameters: vec![other, describe::<Operand>("pattern", "the pattern to change")],
        result: Kind::Anything,
        steps: StepRule::Lost,
        control: None,
        doc,
        body: Box::new(move |builtin, cx, operands| {
            if operands.iter().any(|operand| matches!(operand.value, strd_vm::Value::Wave(_))) {
                return operation.on(cx, alignment, &operands[1], &operands[0]);
            }
            let mut arguments = Argument::all(builtin, operands);
            let (right, left) = (read_next(cx, &mut arguments)?, read_next(cx, &mut arguments)?);
            operation.on(cx, alignment, &left, &right)
        }),
    }
}
