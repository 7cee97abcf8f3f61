//! Lets the functions on numbers take waves too, so that there is one `range` and one `mul` to learn.

use strd_controls::patch::Calculation::{Exp2, Floor, Log2};
use strd_vm::{Builtin, Result, Value, Wave};

/// From the arguments, in the function's own order.
type Sum = fn(&[Wave]) -> Wave;

const SUMS: [(&str, Sum); 12] = [
    ("range", |it| between(&it[0], &it[1], &it[2])),
    ("range2", |it| between(&it[0], &it[1], &from_bipolar(&it[2]))),
    ("rangex", |it| between(&it[0].through(Log2), &it[1].through(Log2), &it[2]).through(Exp2)),
    ("toBipolar", |it| &(&it[0] * 2.0) - 1.0),
    ("fromBipolar", |it| from_bipolar(&it[0])),
    ("floor", |it| it[0].through(Floor)),
    ("round", |it| (&it[0] + 0.5).through(Floor)),
    ("ceil", |it| &(&it[0] * -1.0).through(Floor) * -1.0),
    ("log2", |it| it[0].through(Log2)),
    ("exp2", |it| it[0].through(Exp2)),
    ("toHz", |it| &(&(&it[0] - 69.0) / 12.0).through(Exp2) * 440.0),
    ("toNote", |it| &(&(&it[0] / 440.0).through(Log2) * 12.0) + 69.0),
];

fn between(low: &Wave, high: &Wave, share: &Wave) -> Wave {
    low + &(&(high - low) * share)
}

fn from_bipolar(wave: &Wave) -> Wave {
    &(wave * 0.5) + 0.5
}

/// The same function. If it is among those that make sense of waves, it gives one whenever it is given one.
pub(crate) fn also_for_waves(builtin: Builtin) -> Builtin {
    let found = SUMS.iter().find(|(name, _)| !strd_controls::lean::IS_LEAN && *name == builtin.name());
    let Some((_, sum)) = found else { return builtin };
    let for_patterns = builtin.body;
    Builtin {
        body: Box::new(move |builtin, cx, operands| {
            if !operands.iter().any(|operand| matches!(operand.value, Value::Wave(_))) {
                return for_patterns(builtin, cx, operands);
            }
            Ok(sum(&operands.iter().map(Wave::of).collect::<Result<Vec<_>>>()?).into())
        }),
        ..builtin
    }
}
