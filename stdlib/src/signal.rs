//! Smooth shapes, and the functions that scale and sample them.

use std::f64::consts::TAU;
use std::sync::Arc;

use strd_vm::{Alignment, Context, Fault, Kind, Operand, Operation, Origin, Pattern, Ratio, Result, Value};

use crate::parameter::{At, Number, Rate};

builtins! {
    group "signal";

    /// A smooth wave from 0 to 1 and back, once a cycle. It starts in the middle, going up.
    ///
    /// example: sine # segment 4 => [0.5 1 0.5 0]
    /// example: sine # range 0 8 # segment 4 # ceil => [4 8 4 0]
    fn sine(_) -> Pattern {
        Pattern::signal(|time, _| Value::Float((sine_at(time) + 1.0) / 2.0))
    }

    /// A smooth wave from 1 to 0 and back, once a cycle.
    ///
    /// example: cosine # segment 4 => [1 0.5 0 0.5]
    fn cosine(_) -> Pattern {
        Pattern::signal(|time, _| Value::Float((cosine_at(time) + 1.0) / 2.0))
    }

    /// A ramp from 0 up to 1, once a cycle.
    ///
    /// example: saw # segment 4 => [0 0.25 0.5 0.75]
    fn saw(_) -> Pattern {
        ramp(0, 1)
    }

    /// A ramp from 1 down to 0, once a cycle.
    ///
    /// example: isaw # segment 4 => [1 0.75 0.5 0.25]
    fn isaw(_) -> Pattern {
        ramp(1, 0)
    }

    /// A straight line from 0 up to 1 and back down, once a cycle.
    ///
    /// example: tri # segment 4 => [0 0.5 1 0.5]
    fn tri(cx) -> Pattern {
        there_and_back(cx, 0, 1)?
    }

    /// A straight line from 1 down to 0 and back up, once a cycle.
    ///
    /// example: itri # segment 4 => [1 0.5 0 0.5]
    fn itri(cx) -> Pattern {
        there_and_back(cx, 1, 0)?
    }

    /// 0 for the first half of each cycle, and 1 for the second.
    ///
    /// example: square # segment 4 => [0 0 1 1]
    fn square(_) -> Pattern {
        jump(0, 1)
    }

    /// `sine`, from -1 to 1.
    ///
    /// example: sine2 # segment 4 => [0 1 0 -1]
    fn sine2(_) -> Pattern {
        Pattern::signal(|time, _| Value::Float(sine_at(time)))
    }

    /// `cosine`, from -1 to 1.
    ///
    /// example: cosine2 # segment 4 => [1 0 -1 0]
    fn cosine2(_) -> Pattern {
        Pattern::signal(|time, _| Value::Float(cosine_at(time)))
    }

    /// `saw`, from -1 up to 1.
    ///
    /// example: saw2 # segment 4 => [-1 -0.5 0 0.5]
    fn saw2(_) -> Pattern {
        ramp(-1, 1)
    }

    /// `isaw`, from 1 down to -1.
    ///
    /// example: isaw2 # segment 4 => [1 0.5 0 -0.5]
    fn isaw2(_) -> Pattern {
        ramp(1, -1)
    }

    /// `tri`, from -1 up to 1 and back.
    ///
    /// example: tri2 # segment 4 => [-1 0 1 0]
    fn tri2(cx) -> Pattern {
        there_and_back(cx, -1, 1)?
    }

    /// `itri`, from 1 down to -1 and back.
    ///
    /// example: itri2 # segment 4 => [1 0 -1 0]
    fn itri2(cx) -> Pattern {
        there_and_back(cx, 1, -1)?
    }

    /// `square`, as -1 and then 1.
    ///
    /// example: square2 # segment 4 => [-1 -1 1 1]
    fn square2(_) -> Pattern {
        jump(-1, 1)
    }

    /// The time itself, in cycles since the start.
    ///
    /// example: time # segment 2 # mod 1 => [0 0.5]
    fn time(_) -> Pattern {
        Pattern::signal(|time, _| time.clone().into())
    }

    /// Stretches values from 0 to 1 so that they run between two numbers.
    ///
    /// example: saw # range 0 8 # segment 4 => [0 2 4 6]
    fn range(cx, low: Number = "what 0 becomes", high: Number = "what 1 becomes", pat: Operand) -> Pattern {
        rescale(cx, &pat, &low.0, &high.0)?
    }

    /// Like `range`, but in even ratios rather than even steps, which suits frequencies.
    ///
    /// example: [0 0.5 1] # rangex 100 400 => [100 200 400]
    fn rangex(
        cx, low: At<f64> = "what 0 becomes", high: At<f64> = "what 1 becomes", pat: Operand
    ) -> Pattern {
        if let Some(end) = [&low, &high].into_iter().find(|end| end.value <= 0.0) {
            end.place.senseless(cx, &Ratio::from_f64(end.value).unwrap_or_default(), "more than 0", None);
            return Ok(Pattern::silence().into());
        }
        let (low, high) = (low.ln(), high.ln());
        map_numbers(cx, &pat, move |value| Value::float((value.to_f64()? * (high - low) + low).exp()))?
    }

    /// Stretches values from -1 to 1 so that they run between two numbers.
    ///
    /// example: [-1 0 1] # range2 100 200 => [100 150 200]
    fn range2(cx, low: Number = "what -1 becomes", high: Number = "what 1 becomes", pat: Operand) -> Pattern {
        let middle = Operation::Div.apply(&Operation::Add.apply(&low.0, &high.0)?, &Value::from(2_i64))?;
        rescale(cx, &pat, &middle, &high.0)?
    }

    /// Stretches values from 0 to 1 so that they run from -1 to 1.
    ///
    /// example: [0 0.5 1] # toBipolar => [-1 0 1]
    fn toBipolar(cx, pat: Operand) -> Pattern {
        rescale(cx, &pat, &Value::from(-1_i64), &Value::from(1_i64))?
    }

    /// Squeezes values from -1 to 1 so that they run from 0 to 1.
    ///
    /// example: [-1 0 1] # fromBipolar => [0 0.5 1]
    fn fromBipolar(cx, pat: Operand) -> Pattern {
        rescale(cx, &pat, &Ratio::new(1, 2).into(), &Value::from(1_i64))?
    }

    /// Turns a signal into events, by reading it some times in each cycle.
    ///
    /// example: saw # segment 4 => [0 0.25 0.5 0.75]
    fn segment | seg (cx, times: Rate = "how many events in a cycle", pat: Pattern) -> Pattern {
        segment(cx, &times.0, &pat)
    }
}

/// Only the place in the cycle is used, so that the wave is as precise at cycle 10⁹ as at cycle 0. Where the
/// true value is a whole or a half it is given exactly, since a hair more or less would change a scale degree.
fn sine_at(time: &Ratio) -> f64 {
    let sine = (TAU * time.fract().to_f64()).sin();
    let halves = ((sine * 2.0 + 2.5) as i32 - 2) as f64 / 2.0;
    if (sine - halves).abs() < 1e-15 { halves } else { sine }
}

fn cosine_at(time: &Ratio) -> f64 {
    sine_at(&(time + Ratio::new(1, 4)))
}

fn ramp(from: i64, to: i64) -> Pattern {
    Pattern::signal(move |time, _| (time.fract() * Ratio::whole(to - from) + Ratio::whole(from)).into())
}

fn there_and_back(cx: &mut Context, from: i64, to: i64) -> Result<Pattern> {
    Pattern::sequence(cx, vec![ramp(from, to), ramp(to, from)])
}

fn jump(first: i64, second: i64) -> Pattern {
    Pattern::signal(move |time, _| if time.fract() < Ratio::new(1, 2) { first } else { second }.into())
}

/// Changes each number. Among controls, it changes the one that plain arithmetic would.
pub(crate) fn map_numbers(
    cx: &mut Context,
    pat: &Operand,
    change: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static,
) -> Result<Value> {
    let change = Arc::new(change);
    pat.map_values(cx, pat.value.holds(), move |cx, hap| {
        let (value, origin) = match &mut hap.value {
            Value::Controls(controls) => {
                let key = Operation::Add.target(cx, controls, hap.origin);
                let Some(setting) = key.and_then(|key| controls.get_mut(key)) else { return Ok(true) };
                (&mut setting.value, setting.origin)
            }
            Value::Function(_) => return Err(Fault::wrong_kind(Kind::Number, &hap.value)),
            plain => (plain, hap.origin),
        };
        let changed = match &*value {
            Value::Moving(moving) => {
                let change = change.clone();
                moving.map(move |value| change(value))
            }
            still => change(still),
        };
        *value = changed.map_err(|fault| fault.at(origin))?;
        if let Value::Exact(exact) = value {
            cx.spend_on(exact)?;
        }
        Ok(true)
    })
}

/// The straight line that takes 0 to `low` and 1 to `high`.
fn rescale(cx: &mut Context, pat: &Operand, low: &Value, high: &Value) -> Result<Value> {
    let (width, low) = (Operation::Sub.apply(high, low)?, low.clone());
    let (rough_width, rough_low) = (width.to_f64()?, low.to_f64()?);
    map_numbers(cx, pat, move |value| match value {
        Value::Float(float) => Value::float(float * rough_width + rough_low),
        _ => Operation::Add.apply(&Operation::Mul.apply(value, &width)?, &low),
    })
}

/// `times` events of true in each cycle.
pub(crate) fn pulse(cx: &Context, times: &Ratio) -> Pattern {
    Pattern::pure(Value::Bool(true), Origin::NONE).fast(cx, times)
}

pub(crate) fn segment(cx: &mut Context, times: &Ratio, pat: &Pattern) -> Pattern {
    let rhythm = pulse(cx, times);
    pat.combine(cx, Operation::KeepIf, Alignment::Out, &rhythm).with_steps(Some(times.clone()))
}
