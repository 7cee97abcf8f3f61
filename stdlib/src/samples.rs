//! Cutting samples into pieces, and fitting them to the tempo.

use strd_vm::{Context, Hap, Holds, Join, Key, Operation, Origin, Pattern, Ratio, Result, Value, cost};

use crate::parameter::{At, Count};

builtins! {
    group "samples";

    /// Cuts each sample into pieces, and plays them in turn in the time of its event.
    ///
    /// example: s bd # chop 2 => s [bd bd] # begin [0 0.5] # end [0.5 1]
    fn chop(cx, pieces: At<Count> = "how many pieces", pat: Pattern) -> Controls {
        let numbers = numbered(cx, pieces.value, pieces.place.origin)?;
        let (numbers, count) = (Pattern::sequence(cx, numbers)?, pieces.ratio());
        let steps = pat.steps().map(|steps| steps * &count);
        pat.pair(cx, Join::Squeeze, &numbers, Holds::Controls, move |_, hap, number| take_piece(hap, number, &count))
            .with_steps(steps)
    }
}

/// A constant for each number below the count.
pub(crate) fn numbered(cx: &mut Context, count: Count, origin: Origin) -> Result<Vec<Pattern>> {
    cx.spend(count.0 * cost::BUILD)?;
    Ok((0..count.0).map(|number| Pattern::pure(number.into(), origin)).collect())
}

fn take_piece(hap: &mut Hap, number: &Hap, count: &Ratio) -> Result<bool> {
    let begin = number.value.to_ratio()?;
    let end = &begin + Ratio::ONE;
    narrow(hap, [(begin / count).into(), (end / count).into()], number.origin)
}

/// Narrows the region of the sample that an event plays. The edges are fractions of the region that it has so far.
fn narrow(hap: &mut Hap, edges: [Value; 2], origin: Origin) -> Result<bool> {
    let controls = hap.controls_mut()?;
    let [begin, end] = match (controls.get(Key::BEGIN), controls.get(Key::END)) {
        (None, None) => edges,
        (from, to) => {
            let from = from.cloned().unwrap_or(0_i64.into());
            let length = Operation::Sub.apply(to.unwrap_or(&1_i64.into()), &from)?;
            let [begin, end] = edges.map(|edge| Operation::Add.apply(&from, &Operation::Mul.apply(&edge, &length)?));
            [begin?, end?]
        }
    };
    controls.set(Key::BEGIN, begin, origin);
    controls.set(Key::END, end, origin);
    Ok(true)
}
