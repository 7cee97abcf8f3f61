//! Cutting samples into pieces, and fitting them to the tempo.

use strd_vm::{Alignment, Context, Controls, Hap, Holds, Join, Key, Operand, Operation, Origin, Pattern, Ratio};
use strd_vm::{Result, Value, cost};

use crate::parameter::{At, Count, Patterned, Rate, amount};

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

    /// Cuts each sample into pieces, and plays the first piece of every event, then the second of every event, and so on.
    ///
    /// example: s [bd sd] # striate 2 => s [bd sd bd sd] # begin [0 0.5] # end [0.5 1]
    fn striate(cx, pieces: At<Count> = "how many pieces", pat: Pattern) -> Controls {
        let numbers = numbered(cx, pieces.value, pieces.place.origin)?;
        let (numbers, count) = (Pattern::alternate(cx, numbers)?, pieces.ratio());
        let steps = pat.steps().map(|steps| steps * &count);
        pat.pair(cx, Join::Outer, &numbers, Holds::Controls, move |_, hap, number| take_piece(hap, number, &count))
            .fast(cx, &pieces.ratio())
            .with_steps(steps)
    }

    /// Cuts a sample into slices, and plays them in a rhythm and order of your own.
    ///
    /// In place of a count, give the places to cut at, from 0 to 1, joined by `:`.
    ///
    /// example: s bd # slice 4 [3 0] # get begin => [0.75 0]
    fn slice(
        cx,
        slices: At<Patterned<Value>> = "how many slices",
        order: Patterned<Ratio> = "which slice to play, from 0",
        pat: Pattern,
    ) -> Controls {
        slice(cx, slices, &order, &pat)
    }

    /// `slice`, with each slice sped up or slowed down to fill its event.
    ///
    /// example: s bd # splice 4 [3 0] # get speed => [0.25 0.25]
    fn splice(
        cx,
        slices: At<Patterned<Value>> = "how many slices",
        order: Patterned<Ratio> = "which slice to play, from 0",
        pat: Pattern,
    ) -> Controls {
        fit(&slice(cx, slices, &order, &pat), Operation::Keep)
    }

    /// Stretches a sample to last some cycles, and slows the pattern to match. The pitch changes too.
    ///
    /// example: s bd # loopAt 2 => s bd/2 # speed 0.25 # unit c
    fn loopAt | loopat (cx, cycles: At<Rate> = "how many cycles the sample lasts", pat: Pattern) -> Controls {
        loop_at(cx, &cycles, &pat, false)
    }

    /// Stretches a sample to last some cycles at its own pitch, and slows the pattern to match.
    ///
    /// example: s breaks # stretchTo 2 => s breaks/2 # speed 0.25 # unit c # keepPitch 1
    fn stretchTo(cx, cycles: At<Rate> = "how many cycles the sample lasts", pat: Pattern) -> Controls {
        loop_at(cx, &cycles, &pat, true)
    }

    /// Speeds each sample up or slows it down so that it fills its event. The pitch changes too.
    ///
    /// example: s [bd sd] # fit => s [bd sd] # speed 1 # unit c
    fn fit(_, pat: Pattern) -> Controls {
        fit(&pat, Operation::Set)
    }

    /// Plays a sample from places of your choice, like a hand on a record. `0.5:2` plays from the middle at twice the speed.
    ///
    /// example: s bd # scrub [0.25 0.5:2] => s [bd bd] # begin [0.25 0.5] # speed [1 2] # clip 1
    fn scrub(cx, places: Patterned<Value> = "where to play from, from 0 to 1", pat: Pattern) -> Controls {
        pat.align(cx, Alignment::Out, &places, Holds::Controls, |cx, hap, place| {
            let (parts, controls) = (place.value.parts(), hap.controls_mut()?);
            parts.iter().try_for_each(|part| amount(part).map(drop)).map_err(|fault| fault.at(place.origin))?;
            controls.set(Key::BEGIN, parts[0].clone(), place.origin);
            let speed = Controls::one(Key::SPEED, parts.get(1).cloned().unwrap_or(1_i64.into()), place.origin);
            Operation::Mul.merge_controls(cx, controls, &speed)?;
            controls.set(Key::CLIP, 1_i64.into(), place.origin);
            Ok(true)
        })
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

/// Narrows the region of the sample that an event plays. The edges are fractions of the region that it has so far,
/// if both `begin` and `end` are set, and otherwise of the whole sample.
fn narrow(hap: &mut Hap, edges: [Value; 2], origin: Origin) -> Result<bool> {
    let controls = hap.controls_mut()?;
    let [begin, end] = match (controls.get(Key::BEGIN), controls.get(Key::END)) {
        (None, _) | (_, None) => edges,
        (Some(from), Some(to)) => {
            let length = Operation::Sub.apply(to, from)?;
            let [begin, end] = edges.map(|edge| Operation::Add.apply(from, &Operation::Mul.apply(&edge, &length)?));
            [begin?, end?]
        }
    };
    controls.set(Key::BEGIN, begin, origin);
    controls.set(Key::END, end, origin);
    Ok(true)
}

/// The `unit` with which `speed` counts whole samples a second.
const IN_CYCLES: &str = "c";

fn loop_at(cx: &mut Context, cycles: &At<Rate>, pat: &Pattern, keeps_pitch: bool) -> Pattern {
    let (length, origin) = (cycles.0.clone(), cycles.place.origin);
    let in_cycles = Value::word(IN_CYCLES);
    let stretched = pat.map_events(Holds::Controls, move |cx, hap| {
        let controls = hap.controls_mut()?;
        controls.set(Key::SPEED, (&cx.tempo / &length).into(), origin);
        controls.set(Key::UNIT, in_cycles.clone(), origin);
        if keeps_pitch {
            controls.set(Key::of(strd_controls::Control::KEEP_PITCH), 1_i64.into(), origin);
        }
        Ok(true)
    });
    stretched.slow(cx, &cycles.0).with_steps(pat.steps().map(|steps| steps / &cycles.0))
}

fn slice(cx: &mut Context, slices: At<Patterned<Value>>, order: &Pattern, pat: &Pattern) -> Pattern {
    let At { value: counts, place } = slices;
    let slices = At { value: (), place };
    let regions = order.pair(cx, Join::Outer, &counts, Holds::Plain, move |cx, hap, cuts| {
        let index = amount(&hap.value)?;
        let [begin, end] = match cuts.value.parts() {
            [_] => {
                let count = slices.inner::<Rate>(cx, &Operand::from(&*cuts))?.0;
                if count.is_zero() {
                    return Ok(false);
                }
                let index = index.modulo(&count);
                [&index / &count, (index + Ratio::ONE) / count]
            }
            edges => {
                let index = index.wrapped(edges.len() - 1);
                let edge = |index: usize| amount(&edges[index]).map_err(|fault| fault.at(cuts.origin));
                [edge(index)?, edge(index + 1)?]
            }
        };
        hap.value = Value::from(begin).with_part(&end.into())?.with_part(&cuts.value)?;
        Ok(true)
    });
    pat.align(cx, Alignment::Out, &regions, Holds::Controls, move |_, hap, region| {
        let [begin, end, cuts] = region.value.parts() else { return Ok(false) };
        if hap.value.is_plain() {
            hap.value = Value::Controls(Controls::one(Key::S, hap.value.clone(), hap.origin));
        }
        narrow(hap, [begin.clone(), end.clone()], region.origin)?;
        hap.controls_mut()?.set(Key::SLICES, cuts.clone(), region.origin);
        Ok(true)
    })
}

/// Gives each event the speed at which its region of the sample lasts as long as it does. `Keep` lets a speed or unit
/// that is already set stand.
fn fit(pat: &Pattern, how: Operation) -> Pattern {
    let in_cycles = Value::word(IN_CYCLES);
    pat.map_events(Holds::Controls, move |cx, hap| {
        let (length, origin) = (hap.whole_or_part().length(), hap.origin);
        let controls = hap.controls_mut()?;
        let edge = |key, unset: i64| controls.get(key).cloned().unwrap_or(unset.into());
        let region = Operation::Sub.apply(&edge(Key::END, 1), &edge(Key::BEGIN, 0))?;
        let mut fitted =
            Controls::one(Key::SPEED, Operation::Mul.apply(&region, &(&cx.tempo / length).into())?, origin);
        fitted.set(Key::UNIT, in_cycles.clone(), origin);
        how.merge_controls(cx, controls, &fitted).map(|()| true)
    })
}
