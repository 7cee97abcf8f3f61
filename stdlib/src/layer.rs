//! Playing a pattern together with changed copies of itself.

use strd_vm::{Context, Holds, Key, Operation, Pattern, Ratio, Result, Value};

use crate::parameter::Change;

builtins! {
    group "layer";

    /// Adds a changed copy that comes a little later.
    ///
    /// example: n [0 ~] # off 1/2 (add 7) => n [0 7]
    fn off(cx, cycles: Ratio = "how many cycles later the copy comes", change: Change = "what to do to the copy", pat: Pattern) -> Pattern {
        let copy = change.of(cx, &pat.late(cx, &cycles))?;
        Pattern::stack(vec![pat, copy])
    }

    /// Plays the pattern on the left, and a changed copy on the right.
    ///
    /// example: s [bd sd] # jux rev => stack (s [bd sd] # pan 0, s [sd bd] # pan 1)
    fn jux(cx, change: Change = "what to do on the right", pat: Pattern) -> Controls {
        juxtapose(cx, &Value::from(1_i64), &change, &pat)?
    }
}

fn juxtapose(cx: &mut Context, width: &Value, change: &Change, pat: &Pattern) -> Result<Pattern> {
    let half = Operation::Div.apply(width, &Value::from(2_i64))?;
    let origin = change.0.origin;
    let mut side = |towards: Operation| {
        let half = half.clone();
        pat.map_values(cx, Holds::Controls, move |_, hap| {
            let controls = hap.controls_mut()?;
            let pan = towards.apply(controls.get(Key::PAN).unwrap_or(&Ratio::new(1, 2).into()), &half)?;
            controls.set(Key::PAN, pan, origin);
            Ok(true)
        })
    };
    let (left, right) = (side(Operation::Sub), side(Operation::Add));
    Ok(Pattern::stack(vec![left, change.of(cx, &right)?]))
}
