//! Working on each event's value.

use strd_vm::{
    Context, Fault, Hap, Holds, Join, Key, Kind, Operand, Operation, Pattern, Ratio, Result, Value, patterns_of,
    retain_events,
};

use crate::controls::{key_for, unknown_control};
use crate::parameter::{At, Change, Name};
use crate::signal::map_numbers;

builtins! {
    group "values";

    /// Rounds each number to the nearest whole one. A half goes up.
    ///
    /// example: [0.4 0.5 1.7] # round => [0 1 2]
    fn round(cx, pat: Operand) -> Pattern {
        to_whole(cx, &pat, Ratio::round, |float| (float + 0.5).floor())?
    }

    /// Rounds each number down.
    ///
    /// example: [0.4 1.7 -0.2] # floor => [0 1 -1]
    fn floor(cx, pat: Operand) -> Pattern {
        to_whole(cx, &pat, Ratio::floor, f64::floor)?
    }

    /// Rounds each number up.
    ///
    /// example: [0.4 1.7 -0.2] # ceil => [1 2 0]
    fn ceil(cx, pat: Operand) -> Pattern {
        to_whole(cx, &pat, Ratio::ceil, f64::ceil)?
    }

    /// How many times 1 must be doubled to give each number, which turns a ratio of frequencies into octaves.
    ///
    /// example: [1 2 8] # log2 => [0 1 3]
    fn log2(cx, pat: Operand) -> Pattern {
        map_numbers(cx, &pat, |value| Value::Float(value.to_f64()?.log2()).to_f64().map(Value::Float))?
    }

    /// Doubles 1 so many times, which turns octaves into a ratio of frequencies. It undoes `log2`.
    ///
    /// example: [0 1 3] # exp2 => [1 2 8]
    fn exp2(cx, pat: Operand) -> Pattern {
        map_numbers(cx, &pat, |value| Value::float(value.to_f64()?.exp2()))?
    }

    /// Divides the parts of each `a:b`, which is a way to write intervals in just intonation.
    ///
    /// example: [1 5:4 3:2] # ratio => [1 1.25 1.5]
    fn ratio(cx, pat: Operand) -> Pattern {
        pat.map_values(cx, pat.value.holds(), |cx, hap| {
            if let [first, divisors @ ..] = hap.value.parts() {
                hap.value = divisors.iter().try_fold(first.clone(), |value, divisor| {
                    cx.spend_on(&value.as_exact().unwrap_or_default())?;
                    Operation::Div.apply(&value, divisor)
                })?;
            }
            Ok(true)
        })?
    }

    /// Changes each value by a function.
    ///
    /// example: [1 2 3] # fmap (\v -> v * v) => [1 4 9]
    fn fmap | withValue (cx, change: Change = "what to do to each value", pat: Operand) -> Pattern {
        match pat.is_single() {
            true => change.of_value(cx, &pat)?.value,
            false => bind(cx, Join::Outer, change, &pat.to_pattern()?).into(),
        }
    }

    /// Keeps the events whose values pass a test.
    ///
    /// example: [1 5 2 7] # filterValues (gt 2) => [~ 5 ~ 7]
    fn filterValues(cx, test: Change = "the test for each value", pat: Pattern) -> Pattern {
        pat.map_values(cx, pat.holds(), move |cx, hap| passes(cx, &test, &Operand::from(&*hap)))
    }

    /// Keeps the events whose starting times, in cycles, pass a test.
    ///
    /// example: s hh*4 # filterWhen (\t -> lt 0.5 (t % 1)) => s [hh hh ~ ~]
    fn filterWhen(_, test: Change = "the test for each starting time", pat: Pattern) -> Pattern {
        pat.retime(move |source, span, cx, out| {
            let start = out.len();
            source.query(span, cx, out)?;
            retain_events(cx, out, start, |cx, hap| passes(cx, &test, &hap.whole_or_part().begin.clone().into()))
        })
    }

    /// Makes a pattern from each value, and plays it in its own rhythm for as long as that value lasts.
    ///
    /// example: <0 10> # innerBind (\v -> seq (v, v + 1)) => <[0 1] [10 11]>
    fn innerBind(cx, make: Change = "what to make from each value", pat: Pattern) -> Pattern {
        bind(cx, Join::Inner, make, &pat)
    }

    /// Makes a pattern from each value, and takes values from it in the first pattern's rhythm.
    ///
    /// example: [0 10] # outerBind (\v -> seq (v, v + 1)) => [0 11]
    fn outerBind(cx, make: Change = "what to make from each value", pat: Pattern) -> Pattern {
        bind(cx, Join::Outer, make, &pat)
    }

    /// Makes a pattern from each value, and fits one cycle of it into that event.
    ///
    /// example: [0 10] # squeezeBind (\v -> seq (v, v + 1)) => [0 1 10 11]
    fn squeezeBind(cx, make: Change = "what to make from each value", pat: Pattern) -> Pattern {
        bind(cx, Join::Squeeze, make, &pat)
    }

    /// The values of one control, as plain values. Events without that control are left out.
    ///
    /// example: s [bd:1 sd:2] # get n => [1 2]
    fn get(cx, control: At<Name> = "the name of the control", pat: Operand) -> Pattern {
        let place = control.place;
        let Value::Word(name) = &control.0 else { return Err(place.blame(unknown_control(&control.0))) };
        let key = key_for(name).unwrap_or_else(|| Key::for_word(name));
        let is_known = cx.knows_key(&key);
        // In a query the name may be made further in, as by `as <a b>`. Only an event that lacks it shows a mistake.
        if !is_known && !cx.is_querying() {
            return Err(place.blame(unknown_control(&key)));
        }
        pat.map_values(cx, Holds::Plain, move |_, hap: &mut Hap| {
            let Some(setting) = hap.controls_mut()?.setting(&key).cloned() else {
                return if is_known { Ok(false) } else { Err(place.blame(unknown_control(&key))) };
            };
            hap.value = setting.value;
            hap.origin = setting.origin;
            Ok(true)
        })?
    }
}

fn to_whole(cx: &mut Context, pat: &Operand, exactly: fn(&Ratio) -> Ratio, roughly: fn(f64) -> f64) -> Result<Value> {
    map_numbers(cx, pat, move |value| match value {
        Value::Float(float) => Value::Float(roughly(*float)).to_ratio().map(Value::Exact),
        _ => Ok(exactly(&value.to_ratio()?).into()),
    })
}

fn passes(cx: &mut Context, test: &Change, value: &Operand) -> Result<bool> {
    match test.of_value(cx, value)?.value {
        plain if plain.is_plain() => Ok(plain.is_true()),
        other => Err(test.0.place.blame(Fault::wrong_kind(Kind::Condition, &other))),
    }
}

fn bind(cx: &mut Context, join: Join, make: Change, pat: &Pattern) -> Pattern {
    pat.bind(cx, join, move |cx, hap| Ok(patterns_of(&[make.of_value(cx, &hap.into())?])?.remove(0)))
}
