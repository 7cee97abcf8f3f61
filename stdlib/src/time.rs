//! Speeding up, shifting, reversing and cutting time.

use strd_vm::{Alignment, Context, Hap, Holds, Join, Key, Operand, Operation, Pattern, Ratio, Result, Span, Value};

use crate::layer::multiply_control;
use crate::parameter::{At, Change, Count, Patterned, Rate, Speed, amount};
use crate::signal::pulse;

builtins! {
    group "time";

    /// Speeds a pattern up, so that it plays more times in each cycle.
    ///
    /// example: s [bd sd] # fast 2 => s [bd sd bd sd]
    /// example: s [bd sd] # fast <1 2> => s <[bd sd] [bd sd bd sd]>
    fn fast(cx, factor: Speed = "how many times faster", pat: Pattern) -> Pattern, steps Kept {
        pat.fast(cx, &factor.0)
    }

    /// Slows a pattern down, so that it takes more cycles.
    ///
    /// example: s [bd sd hh cp] # slow 2 => s <[bd sd] [hh cp]>
    fn slow | sparsity (cx, factor: Speed = "how many times slower", pat: Pattern) -> Pattern {
        pat.slow(cx, &factor.0)
    }

    /// Moves a pattern earlier. A signal moves each event on its own, by a cycle at most.
    ///
    /// example: s [bd sd hh cp] # early 1/4 => s [sd hh cp bd]
    fn early(cx, cycles: Ratio = "how many cycles earlier", pat: Pattern) -> Pattern, steps Shift(false) {
        pat.early(cx, &cycles)
    }

    /// Moves a pattern later. A signal moves each event on its own, by a cycle at most.
    ///
    /// example: s [bd sd hh cp] # late 1/4 => s [cp bd sd hh]
    fn late(cx, cycles: Ratio = "how many cycles later", pat: Pattern) -> Pattern, steps Shift(true) {
        pat.late(cx, &cycles)
    }

    /// Starts a pattern from its own beginning, at the first cycle after its track was last changed. A build-up or an
    /// `arrange` can then begin in the middle of a performance.
    ///
    /// The track's old version plays until that cycle. In a score that has not been edited it changes nothing.
    ///
    /// example: fresh (s <bd sd hh cp>) => s <bd sd hh cp>
    fn fresh(_, pat: Pattern) -> Pattern, steps Kept {
        pat.fresh()
    }

    /// Plays each cycle backwards.
    ///
    /// example: s [bd sd hh] # rev => s [hh sd bd]
    fn rev(_, pat: Pattern) -> Pattern {
        reverse_cycles(&pat)
    }

    /// Starts one part further on in each cycle, until it has come all the way round.
    ///
    /// example: n [0 1 2] # iter 3 => n <[0 1 2] [1 2 0] [2 0 1]>
    fn iter(_, parts: Count = "how many parts the cycle has", pat: Pattern) -> Pattern, steps Kept {
        iterate(&pat, parts, -Ratio::ONE)
    }

    /// Repeats each event within the time that it already takes.
    ///
    /// example: s [bd sd] # ply 2 => s [[bd bd] [sd sd]]
    /// example: s [bd sd] # ply [2 3] => s [[bd bd] [sd sd sd]]
    fn ply(cx, times: Rate = "how often each event sounds", pat: Pattern) -> Pattern {
        pat.subdivide(pulse(cx, &times.0)).with_steps(pat.steps().map(|steps| steps * &times.0))
    }

    /// Speeds a pattern up, and its samples too, so that they sound higher.
    ///
    /// example: s [bd sd] # hurry 2 => s [bd sd bd sd] # speed 2
    fn hurry(cx, factor: At<Speed> = "how many times faster", pat: Pattern) -> Controls {
        let speed = Pattern::pure(factor.0.clone().into(), factor.place.origin);
        multiply_control(cx, &pat.fast(cx, &factor.0), Key::SPEED, &speed)
    }

    /// Plays a pattern at its own tempo, whatever the score's is.
    ///
    /// example: s [bd sd] # cpm 60 => s [bd sd bd sd]
    fn cpm(_, tempo: Speed = "cycles a minute", pat: Pattern) -> Pattern {
        let tempo = tempo.0 / Ratio::whole(60);
        pat.retime(move |source, span, cx, out| match &tempo / &cx.tempo {
            speed if speed.is_zero() => Ok(()),
            speed => source.query_through(span, cx, out, |time| time * &speed, |time| time / &speed),
        })
    }

    /// Plays the whole pattern backwards: the order of its cycles too, and not only each cycle.
    ///
    /// example: n <[0 1] [2 3]> # revv => n <[3 2] [1 0]>
    fn revv(_, pat: Pattern) -> Pattern {
        pat.retime(|source, span, cx, out| query_mirrored(source, &Ratio::ZERO, span, cx, out)).with_steps(None)
    }

    /// Plays forwards and backwards in turn, a cycle each.
    ///
    /// example: n [0 1 2] # palindrome => n <[0 1 2] [2 1 0]>
    fn palindrome(_, pat: Pattern) -> Pattern, steps Kept {
        Pattern::by_cycle(vec![pat.clone(), reverse_cycles(&pat)], |cycle, _| cycle.wrapped(2))
    }

    /// Like `iter`, but starts one part further back in each cycle.
    ///
    /// example: n [0 1 2] # iterBack 3 => n <[0 1 2] [2 0 1] [1 2 0]>
    fn iterBack | iterback (_, parts: Count = "how many parts the cycle has", pat: Pattern) -> Pattern, steps Kept {
        iterate(&pat, parts, Ratio::ONE)
    }

    /// Squeezes each cycle into a part of the cycle, with silence round it.
    ///
    /// example: s [bd sd] # compress 1/4 3/4 => s [~ bd sd ~]
    fn compress(
        cx, begin: At<Ratio> = "where it starts, from 0 to 1", end: At<Ratio> = "where it ends, from 0 to 1", pat: Pattern
    ) -> Pattern {
        compress(cx, &begin, &end, &pat)?.unwrap_or_else(|| match begin.is_negative() || *begin >= Ratio::ONE {
            true => silenced(cx, &begin, "from 0 up to 1"),
            false => silenced(cx, &end, "after the start, and no more than 1"),
        })
    }

    /// Speeds a pattern up so that one cycle fits a part of the cycle, and goes on playing round it.
    ///
    /// example: s [bd sd] # focus 1/4 3/4 => s [sd bd sd bd]
    fn focus(cx, begin: Ratio = "where a cycle starts", end: At<Ratio> = "where that cycle ends", pat: Pattern) -> Pattern {
        match *end > begin {
            true => pat.early(cx, &begin.floor()).slow(cx, &(&end.value - &begin)).late(cx, &begin),
            false => silenced(cx, &end, "after the start"),
        }
    }

    /// Speeds each cycle up, and leaves the rest of the cycle silent.
    ///
    /// example: s [bd sd] # fastGap 2 => s [bd sd ~ ~]
    fn fastGap | fastgap (cx, factor: Speed = "how many times faster", pat: Pattern) -> Pattern {
        let factor = factor.0;
        match compress(cx, &Ratio::ZERO, &factor.recip(), &pat)? {
            Some(compressed) => compressed,
            None if factor.is_zero() => Pattern::silence(),
            None => pat.retime(move |source, span, cx, out| query_stretched(source, &Ratio::ZERO, &factor, span, cx, out)).with_steps(None),
        }
    }

    /// Stretches a part of each cycle to fill the whole cycle.
    ///
    /// example: n [0 1 2 3] # zoom 1/4 3/4 => n [1 2]
    fn zoom(
        cx, begin: Ratio = "where the part starts, from 0 to 1", end: At<Ratio> = "where it ends, from 0 to 1", pat: Pattern
    ) -> Pattern {
        if *end <= begin {
            silenced(cx, &end, "after the start");
        }
        zoom(&pat, &begin, &end)
    }

    /// Repeats the start of each cycle to fill it. A negative number repeats the end.
    ///
    /// example: n [0 1 2 3] # linger 1/2 => n [0 1 0 1]
    fn linger(cx, part: Ratio = "how much of the cycle to repeat", pat: Pattern) -> Pattern, steps Kept {
        let begin = if part.is_negative() { &part + Ratio::ONE } else { Ratio::ZERO };
        zoom(&pat, &begin, &(&begin + part.abs())).slow(cx, &part.abs())
    }

    /// Cuts a stretch out of a pattern and loops it, like a loop of tape.
    ///
    /// example: n <0 1 2 3> # ribbon 1 2 => n <1 2>
    fn ribbon | rib (
        cx, start: Ratio = "the cycle where the loop starts", cycles: Rate = "how many cycles it lasts", pat: Pattern
    ) -> Pattern {
        ribbon(cx, &pat, &start, &cycles.0)
    }

    /// Plays each cycle several times before going on to the next.
    ///
    /// example: n <0 1> # repeatCycles 2 => n <0 0 1 1>
    fn repeatCycles(_, times: Rate = "how often each cycle plays", pat: Pattern) -> Pattern, steps Kept {
        if times.0.is_zero() { Pattern::silence() } else { pat.repeat_cycles(&times.0) }
    }

    /// Cuts each cycle into equal pieces, and plays them in a new order and rhythm.
    ///
    /// example: n [0 1 2 3] # bite 4 [3 2 0*2] => n [3 2 [0 0]]
    fn bite(
        cx,
        pieces: At<Patterned<Count>> = "how many pieces",
        order: Patterned<Ratio> = "which piece to play, from 0",
        pat: Pattern,
    ) -> Pattern {
        let counts = pieces.0.clone();
        let pieces = At { value: (), place: pieces.place };
        let regions = order.pair(cx, Join::Outer, &counts, Holds::Plain, move |cx, index, count| {
            let count = pieces.inner::<Rate>(cx, &Operand::from(&*count))?.0;
            let begin = (amount(&index.value)? / &count).fract();
            index.value = Value::from(begin.clone()).with_part(&(begin + count.recip()).into())?;
            Ok(true)
        });
        regions.bind(cx, Join::Squeeze, move |_, region| {
            Ok(zoom(&pat, &region.value.parts()[0].to_ratio()?, &region.value.parts()[1].to_ratio()?))
        })
    }

    /// Moves each event to the second half of its own time, off the beat.
    ///
    /// example: s [bd sd] # press => s [~ bd ~ sd]
    fn press(cx, pat: Pattern) -> Pattern {
        press(cx, &Ratio::new(1, 2), &pat)?.unwrap_or(pat)
    }

    /// Delays the start of each event by a part of its own length.
    ///
    /// example: s [bd sd] # pressBy 1/4 => s [~ bd@3 ~ sd@3]
    fn pressBy(cx, part: At<Ratio> = "how much of each event is silence, from 0 to 1", pat: Pattern) -> Pattern {
        press(cx, &part, &pat)?.unwrap_or_else(|| silenced(cx, &part, "from 0 up to 1"))
    }

    /// Gives a swing or shuffle feel: in each beat, what comes in the second half is a little late.
    ///
    /// example: s hh*8 # swing 4 => s hh*8 # swingBy 1/3 4
    fn swing(cx, beats: Rate = "how many beats in a cycle", pat: Pattern) -> Pattern {
        swing(cx, &Ratio::new(1, 3), &beats.0, &pat)
    }

    /// `swing`, by as much as you like.
    ///
    /// example: s hh*8 # swingBy 1/2 4
    fn swingBy(
        cx, delay: Ratio = "how late, as a part of half a beat", beats: Rate = "how many beats in a cycle", pat: Pattern
    ) -> Pattern {
        swing(cx, &delay, &beats.0, &pat)
    }

    /// Makes a breakbeat: every second cycle is squeezed into half the time, and starts a quarter late.
    ///
    /// example: s [bd sd] # brak => s <[bd sd] [~ bd sd ~]>
    fn brak(cx, pat: Pattern) -> Pattern {
        let broken = Pattern::sequence(cx, vec![pat.clone(), Pattern::silence()])?.late(cx, &Ratio::new(1, 4));
        Pattern::by_cycle(vec![pat, broken], |cycle, _| cycle.wrapped(2))
    }

    /// Changes each part of a cycle as if it were a whole cycle.
    ///
    /// example: n [0 1 2 3] # inside 2 rev => n [1 0 3 2]
    fn inside(cx, parts: Rate = "how many parts the cycle has", change: Change = "what to do", pat: Pattern) -> Pattern {
        change.of(cx, &pat.slow(cx, &parts.0))?.fast(cx, &parts.0)
    }

    /// Changes several cycles as if they were one.
    ///
    /// example: n <0 1 2 3> # outside 4 rev => n <3 2 1 0>
    fn outside(cx, cycles: Rate = "how many cycles count as one", change: Change = "what to do", pat: Pattern) -> Pattern {
        change.of(cx, &pat.fast(cx, &cycles.0))?.slow(cx, &cycles.0)
    }
}

/// Queries a pattern as seen in a mirror that takes each time to `sum` less that time.
fn query_mirrored(source: &Pattern, sum: &Ratio, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
    let mirror = |span: &Span| Span::new(sum - &span.end, sum - &span.begin);
    let start = out.len();
    source.query(&mirror(span), cx, out)?;
    for hap in &mut out[start..] {
        (hap.whole, hap.part) = (hap.whole.as_ref().map(mirror), mirror(&hap.part));
    }
    Ok(())
}

pub(crate) fn reverse_cycles(pat: &Pattern) -> Pattern {
    pat.retime(|source, span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| query_mirrored(source, &(cycle + cycle + Ratio::ONE), piece, cx, out))
    })
}

/// In each of `parts` cycles, plays one cycle of the pattern one part later than in the last, times `direction`.
pub(crate) fn iterate(pat: &Pattern, parts: Count, direction: Ratio) -> Pattern {
    let (count, shift) = (parts.ratio(), direction / parts.ratio());
    pat.retime(move |source, span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| {
            let round = (cycle / &count).floor();
            let delay = cycle - &round + (cycle - &round * &count) * &shift;
            source.query_late(&delay, piece, cx, out)
        })
    })
}

/// Silence, with a warning that a number makes no sense.
pub(crate) fn silenced(cx: &mut Context, number: &At<Ratio>, sensible: &'static str) -> Pattern {
    number.place.senseless(cx, number, sensible, None);
    Pattern::silence()
}

/// `None` unless the two edges are in order within one cycle.
pub(crate) fn compress(cx: &mut Context, begin: &Ratio, end: &Ratio, pat: &Pattern) -> Result<Option<Pattern>> {
    if begin.is_negative() || begin >= end || *end > Ratio::ONE {
        return Ok(None);
    }
    let steps =
        vec![(begin.clone(), Pattern::silence()), (end - begin, pat.clone()), (Ratio::ONE - end, Pattern::silence())];
    Ok(Some(Pattern::weighted(cx, steps)?.with_steps(None)))
}

/// Queries each cycle as the part of the source's same cycle that has this start and length.
fn query_stretched(
    source: &Pattern,
    begin: &Ratio,
    length: &Ratio,
    span: &Span,
    cx: &mut Context,
    out: &mut Vec<Hap>,
) -> Result<()> {
    span.each_cycle(cx, |cx, cycle, piece| {
        let start = cycle + begin;
        source.query_through(
            piece,
            cx,
            out,
            |time| (time - cycle) * length + &start,
            |time| (time - &start) / length + cycle,
        )
    })
}

pub(crate) fn zoom(pat: &Pattern, begin: &Ratio, end: &Ratio) -> Pattern {
    if end <= begin {
        return Pattern::gap(Some(Ratio::ZERO));
    }
    let (begin, length) = (begin.reduced(), (end - begin).reduced());
    let (steps, is_within_a_cycle) =
        (pat.steps().map(|steps| steps * &length), !begin.is_negative() && *end <= Ratio::ONE);
    let zoomed = pat.retime(move |source, span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| {
            let start = out.len();
            query_stretched(source, &begin, &length, piece, cx, out)?;
            // Strudel stretches an event that began in an earlier cycle about that cycle's start, which makes it later.
            // So does this. An onset that would land inside the fragment, where only a window that happened to start
            // there would find it, goes on to the next cycle.
            let wholes = out[start..].iter_mut().filter_map(|hap| hap.whole.as_mut());
            for whole in wholes.filter(|whole| is_within_a_cycle && whole.begin < *cycle) {
                let cycles_back = -((&whole.begin - cycle) * &length + &begin).floor();
                let mut delay = cycles_back * (length.recip() - Ratio::ONE);
                let onset = &whole.begin + &delay;
                if *cycle < onset && onset < whole.end && onset < cycle + Ratio::ONE {
                    delay = delay + Ratio::ONE;
                }
                *whole = whole.map(|time| time + &delay);
            }
            Ok(())
        })
    });
    zoomed.with_steps(steps)
}

pub(crate) fn ribbon(cx: &mut Context, pat: &Pattern, start: &Ratio, cycles: &Ratio) -> Pattern {
    let starts = pulse(cx, &cycles.recip());
    pat.early(cx, start).combine(cx, Operation::KeepIf, Alignment::Restart, &starts)
}

fn press(cx: &mut Context, part: &Ratio, pat: &Pattern) -> Result<Option<Pattern>> {
    Ok(compress(cx, part, &Ratio::ONE, &pulse(cx, &Ratio::ONE))?.map(|rhythm| pat.subdivide(rhythm)))
}

fn swing(cx: &Context, delay: &Ratio, beats: &Ratio, pat: &Pattern) -> Pattern {
    // Slowed so that each half of a beat is one cycle.
    let halves = beats * Ratio::whole(2);
    let on_time = pat.slow(cx, &halves);
    let late = on_time.late(cx, delay);
    Pattern::by_cycle(vec![on_time, late], |half, _| half.wrapped(2)).fast(cx, &halves).with_steps(pat.steps().cloned())
}
