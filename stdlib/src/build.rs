//! Patterns from nothing, and from other patterns.

use strd_vm::{Alignment, Join, Operation, Span, Traits, Value, patterns_of};
use strd_vm::{Callable, Context, Fault, Function, Hap, Holds, Kind, Operand, Origin, Pattern, Ratio, Result};

use crate::parameter::{At, Count, Name, Patterned, Rate, Speed, Tuples, amount};
use crate::samples::numbered;
use crate::signal::{pulse, segment};
use crate::time::compress;

builtins! {
    group "build";

    /// A pattern with no events.
    ///
    /// example: seq ([bd], silence) => [bd ~]
    fn silence(_) -> Pattern {
        Pattern::silence()
    }

    /// One event in each cycle, with this value.
    ///
    /// example: pure 3 => [3]
    fn pure(_, value: At<Value> = "the value of each event") -> Pattern {
        Pattern::pure(value.value, value.place.origin)
    }

    /// A silence that lasts some steps, for `stepcat` and its family.
    ///
    /// example: stepcat ([bd sd], gap 2) => [bd sd ~ ~]
    fn gap(_, steps: Ratio = "how many steps of silence") -> Pattern {
        Pattern::gap(Some(steps))
    }

    /// Plays all the patterns at the same time.
    ///
    /// example: stack (s [bd sd], s hh*4) => s [bd sd, hh hh hh hh]
    fn stack | polyrhythm | pr (_, patterns: Vec<Pattern> = "the patterns to play together") -> Pattern {
        Pattern::stack(patterns)
    }

    /// Plays the patterns in turn, a cycle each.
    ///
    /// example: cat (s [bd sd], s hh*4) => s <[bd sd] hh*4>
    fn cat | slowcat (cx, patterns: Vec<Pattern> = "the patterns to play in turn") -> Pattern {
        Pattern::alternate(cx, patterns)?
    }

    /// Plays the patterns in turn, all within one cycle.
    ///
    /// example: seq (s [bd sd], s hh*4) => s [[bd sd] hh*4]
    fn seq | fastcat | sequence (cx, patterns: Vec<Pattern> = "the patterns to fit into one cycle") -> Pattern {
        Pattern::sequence(cx, patterns)?
    }

    /// Changes nothing. It is useful where a function is needed but none is wanted.
    ///
    /// example: s [bd sd] # <(id) (rev)> => s <[bd sd] [sd bd]>
    fn id(_, pat: Operand) -> Pattern {
        pat.value
    }

    /// Makes a control of your own, for outputs that understand it.
    ///
    /// example: let tilt = param 'tilt'; s [bd sd] # tilt [0 1]
    fn param(cx, name: At<Name> = "the name of the new control") -> Function {
        match &name.0 {
            Value::Word(word) => Function::new(Callable::Control(cx.make_key(word)?)),
            other => return Err(name.place.blame(Fault::wrong_kind(Kind::Word, other))),
        }
    }

    /// Plays sections in turn, each for some cycles.
    ///
    /// example: arrange ((2, s [bd sd]), (1, s hh*4)) => s <[bd sd] [bd sd] hh*4>
    fn arrange(cx, sections: At<Tuples> = "pairs of a number of cycles and a pattern") -> Pattern {
        let (mut lengths, mut patterns) = (Vec::new(), Vec::new());
        let mut start = Ratio::ZERO;
        for section in sections.numbers_first() {
            let [cycles, pattern] = section.items() else { return Err(sections.place.blame(Tuples::misshapen(section))) };
            let length = sections.inner::<Speed>(cx, cycles)?.0;
            if length.is_positive() && !start.is_big() {
                cx.note_part(&start, pattern);
                start = &start + &length;
            }
            lengths.push(length);
            patterns.push(pattern.clone());
        }
        let sped = lengths.into_iter().zip(patterns_of(&patterns)?).map(|(cycles, each)| (cycles.clone(), each.fast(cx, &cycles)));
        let sped = sped.collect();
        let in_one_cycle = Pattern::weighted(cx, sped)?;
        in_one_cycle.slow(cx, &in_one_cycle.steps_or_one())
    }

    /// Plays each pattern from one cycle to another, and starts again when the last one stops. They may overlap.
    ///
    /// A part with only one number starts where the one before it stopped.
    ///
    /// example: seqPLoop ((0, 2, s bd), (1, 3, s hh*2)) => s <bd [bd, hh*2] hh*2>
    fn seqPLoop(cx, parts: At<Tuples> = "a starting cycle, a stopping cycle and a pattern for each part") -> Pattern {
        let (mut spans, mut total) = (Vec::new(), Ratio::ZERO);
        for part in parts.each(|items| items.len() > 1 && items[0].value.is_number()) {
            let (start, stop, pattern) = match part.items() {
                [stop, pattern] => (total, stop, pattern),
                [start, stop, pattern] => (parts.inner(cx, start)?, stop, pattern),
                _ => return Err(parts.place.blame(Tuples::misshapen(part))),
            };
            let stop: At<Ratio> = parts.inner(cx, stop)?;
            total = stop.value.clone();
            spans.push((start, stop, pattern.to_pattern()?));
        }
        let mut layers = Vec::new();
        for (start, stop, pattern) in spans {
            match compress(cx, &(start / &total), &(&stop.value / &total), &pulse(cx, &Ratio::ONE))? {
                Some(gate) => layers.push(gate.slow(cx, &total).switch(pattern, Pattern::silence())),
                None => stop.place.senseless(cx, &stop, "after the part's start, and no later than the last part's stop", None),
            }
        }
        Pattern::stack(layers)
    }

    /// Counts up from 0 in each cycle.
    ///
    /// example: n (run 4) => n [0 1 2 3]
    fn run(cx, length: At<Rate> = "how many numbers") -> Pattern {
        run(cx, &length.0, length.place.origin)?
    }

    /// The binary digits of a number, as a rhythm of ones and zeros.
    ///
    /// example: s hh # struct (binary 5) => s [hh ~ hh]
    fn binary(cx, number: At<Ratio> = "the number to spell in binary") -> Pattern {
        let digits = Count(number.floor_i64().max(1).ilog2() as usize + 1);
        binary(cx, &Pattern::pure(number.value.into(), number.place.origin), digits)?.with_steps(None)
    }

    /// `binary`, with zeros in front to fill some steps.
    ///
    /// example: binaryN 5 4 => [0 1 0 1]
    fn binaryN(cx, number: Patterned<Ratio> = "the number to spell in binary", digits: Count = "how many steps") -> Pattern {
        binary(cx, &number, digits)?
    }

    /// A rhythm part of the way between two others, each written as ones and zeros joined by `:`.
    ///
    /// example: s hh # struct (morph 1:0:1:0 1:0:0:1 1) => s [hh ~ ~ hh]
    fn morph(
        cx,
        from: Value = "the rhythm at 0",
        to: Value = "the rhythm at 1",
        by: Patterned<Ratio> = "how far to go, from 0 to 1",
    ) -> Pattern {
        let [from, to] = [from, to].map(|steps| steps.parts().iter().map(Value::is_true).collect::<Vec<_>>());
        by.bind(cx, Join::Inner, move |cx, by| morph(cx, &from, &to, &amount(&by.value)?))
    }
}

pub(crate) fn run(cx: &mut Context, length: &Ratio, origin: Origin) -> Result<Pattern> {
    /// A short run is built as a sequence, which can fold. A long one is worked out as it plays.
    const SHORT: i64 = 64;
    if length.is_whole() && (1..=SHORT).contains(&length.floor_i64()) {
        let numbers = numbered(cx, Count(length.floor_i64() as usize), origin)?;
        return Pattern::sequence(cx, numbers);
    }
    let top = length.clone();
    Ok(segment(cx, length, &Pattern::signal(move |time, _| (time.fract() * &top).round().into())))
}

fn binary(cx: &mut Context, numbers: &Pattern, digits: Count) -> Result<Pattern> {
    let places = run(cx, &digits.ratio(), Origin::NONE)?;
    Ok(segment(cx, &digits.ratio(), numbers).align(cx, Alignment::In, &places, Holds::Plain, move |_, number, step| {
        let place = digits.ratio() - step.value.to_ratio()? - Ratio::ONE;
        let worth = Operation::Pow.apply(&Value::from(2_i64), &place.into())?.to_ratio()?;
        number.value = (number.value.to_ratio()? / worth).wrapped(2).into();
        Ok(true)
    }))
}

/// Moves each hit of `from` towards the hit of `to` with the same number. Each lasts one step of `from`.
pub(crate) fn morph(cx: &mut Context, from: &[bool], to: &[bool], by: &Ratio) -> Result<Pattern> {
    cx.spend(from.len() * strd_vm::cost::ITEM)?;
    let onsets = |steps: &[bool]| {
        let hits = steps.iter().enumerate().filter(|(_, is_hit)| **is_hit);
        hits.map(|(step, _)| Ratio::new(step as i64, steps.len() as i64)).collect::<Vec<_>>()
    };
    let moved = onsets(from).into_iter().zip(onsets(to)).map(|(from, to)| ((to - &from) * by + from).reduced());
    let wholes: Vec<_> =
        moved.map(|begin| Span::new(begin.clone(), begin + Ratio::new(1, from.len() as i64))).collect();
    Ok(Pattern::computed(Traits::SILENT.holding(Holds::Plain), move |span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| {
            wholes.iter().map(|whole| whole.map(|time| time + cycle)).try_for_each(|whole| {
                match whole.intersection(piece) {
                    Some(part) => cx.emit(out, || Hap::new(Some(whole), part, Value::Bool(true), Origin::NONE)),
                    None => cx.spend_on(&whole.begin),
                }
            })
        })
    }))
}
