//! Turns the controls of a pattern's event into plain data.

use strd_controls::{Datum, Values};
use strd_vm::{Controls, Hap, Origin, Value};

/// The standard controls of `hap`, unless it has only a plain value. Those that a score made up are left out.
pub fn values_of(hap: &Hap) -> Option<Values> {
    Some(plain(hap.controls()?, hap.origin))
}

fn plain(controls: &Controls, origin: Origin) -> Values {
    let mut values = Values::with_capacity(controls.len());
    for setting in controls.iter() {
        if let Some(control) = setting.key.control() {
            let datum = match &setting.value {
                Value::Moving(moving) if control.row().moves => Datum::Moving(moving.onset()),
                value => datum(value),
            };
            values.set(control, datum, setting.origin.or(origin).0);
        }
    }
    values
}

fn datum(value: &Value) -> Datum {
    match (value, value.as_f64()) {
        (Value::Word(word), number) => Datum::Word { text: word.as_str().to_owned(), number },
        (Value::Parts(parts), _) => Datum::Parts(parts.iter().map(datum).collect()),
        (Value::Patch(patch), _) => Datum::Patch(patch.clone()),
        (Value::Controls(stage), _) => Datum::Stage(plain(stage, Origin::NONE)),
        (_, Some(number)) if number.is_finite() => Datum::Number(number),
        // It is set, but to nothing that can be read.
        _ => Datum::Parts(Vec::new()),
    }
}
