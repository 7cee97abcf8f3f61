//! Functions that Tidal has and Strudel lacks. They give the events of Tidal 1.7, but for two of its faults: `rot`
//! orders events by time rather than by their place in the text, and `squeeze` plays steps that cross a bar line.

pub(crate) mod arranging;
mod superdirt;
mod values;

use strd_vm::{Alignment, Context, Controls, Flow, Hap, Holds, Join, Key, Operand, Operation, Origin, Pattern};
use strd_vm::{Ratio, Result, Span, Traits, Value, cost, random};

use crate::condition::in_cycles;
use crate::layer::delayed_copies;
use crate::parameter::{Argument, At, Change, Count, CountOrNone, Patterned, Rate, Read, items};
use crate::rhythm::{euclid, in_rhythm, negate};

builtins! {
    group "tidal";

    /// Plays the first pattern and ignores the second. Use it where a function is wanted, to swap in a fill.
    ///
    /// example: s [bd sd] # lastOf 2 (const (s cp*3)) => s <[bd sd] cp*3>
    fn const(_, kept: Pattern = "the pattern to play", _ignored: Pattern = "the pattern that it replaces") -> Pattern {
        kept
    }

    /// Plays two patterns at the same time.
    ///
    /// example: overlay (s [bd sd]) (s hh*3) => s [bd sd, hh*3]
    fn overlay(_, first: Pattern = "one pattern", second: Pattern = "the pattern to play with it") -> Pattern {
        Pattern::stack(vec![first, second])
    }

    /// Plays two patterns in turn, a cycle each.
    ///
    /// example: append (s [bd sd]) (s hh*3) => s <[bd sd] hh*3>
    fn append(cx, first: Pattern = "the pattern to play first", second: Pattern = "the pattern to play next") -> Pattern {
        Pattern::alternate(cx, vec![first, second])?
    }

    /// Plays two patterns in turn, half a cycle each.
    ///
    /// example: fastAppend (s [bd sd]) (s hh*3) => s [[bd sd] hh*3]
    fn fastAppend(cx, first: Pattern = "the pattern to play first", second: Pattern = "the pattern to play next") -> Pattern {
        Pattern::sequence(cx, vec![first, second])?
    }

    /// Squashes one pattern into the start of each cycle, and another into the rest.
    ///
    /// example: wedge 1/4 (s [bd sd]) (s hh*3) => s [[bd sd] [hh*3]@3]
    fn wedge(
        cx,
        share: At<Ratio> = "the share of the cycle that the first pattern gets",
        first: Pattern = "the pattern to play first",
        second: Pattern = "the pattern to play next",
    ) -> Pattern {
        let share = within_cycle(cx, &share);
        // The traits are those of both even when one gets no time, since a patterned share is judged by its first value.
        let traits = Traits::of([&first, &second]);
        Pattern::weighted(cx, vec![(share.clone(), first), (Ratio::ONE - share, second)])?.with_traits(traits)
    }

    /// Changes the last cycles of each phrase: `whenmod 8 6` plays six cycles as they are, then two changed.
    ///
    /// example: s [bd sd] # whenmod 3 1 rev => s <[bd sd] [sd bd] [sd bd]>
    fn whenmod(
        cx,
        cycles: Rate = "how many cycles a phrase has",
        unchanged: Ratio = "how many of them stay as they are",
        change: Change = "what to do",
        pat: Pattern,
    ) -> Pattern {
        match cycles.0.is_zero() {
            true => Pattern::silence(),
            false => in_cycles(cx, &change, &pat, move |cycle| cycle.modulo(&cycles.0) >= unchanged)?,
        }
    }

    /// `every`, for another cycle than the first. In Tidal it is `every'`, and as there, an event is cut at each new
    /// cycle and at each new step of the numbers.
    ///
    /// example: s [bd sd] # everyOffset 3 1 rev => s <[bd sd] [sd bd] [bd sd]>
    fn everyOffset(
        cx,
        cycles: At<Patterned<Count>> = "how many cycles from one change to the next",
        offset: At<Patterned<Ratio>> = "which of those cycles to change",
        change: Change = "what to do",
        pat: Pattern,
    ) -> Pattern {
        let both = [pat.clone(), change.of(cx, &pat)?];
        for_values(cx, &cycles, cycles.place, cutting(&cycles), move |cx, cycles: Count| {
            let both = both.clone();
            for_values(cx, &offset, offset.place, cutting(&offset), move |cx, offset: At<Ratio>| {
                let chosen = offset.round().wrapped(cycles.0);
                if offset.value != chosen.into() {
                    let sensible = "a whole number from 0, and less than the number of cycles";
                    offset.place.senseless(cx, &offset, sensible, Some(chosen.into()));
                }
                Ok(one_cycle_in(cycles, chosen, &both))
            })
        })?
    }

    /// Several `every`s with one function. A cycle that more than one of them picks is changed more than once.
    ///
    /// example: s [bd sd] # foldEvery (2, 3) (fast 2) => s [bd sd] # every 3 (fast 2) # every 2 (fast 2)
    fn foldEvery(
        cx, cycles: At<Counts> = "how many cycles from one change to the next", change: Change = "what to do", pat: Pattern
    ) -> Pattern {
        cycles.0.iter().rev().try_fold(pat, |pat, counts| {
            let both = [pat.clone(), change.of(cx, &pat)?];
            for_values(cx, counts, cycles.place, Join::Inner, move |_, cycles| Ok(one_cycle_in(cycles, 0, &both)))
        })?
    }

    /// Switches between two patterns, which keep their own rhythms. A rest in the switch silences both.
    ///
    /// example: sew [t f] (s bd*4) (s hh*8) => s [bd*2 hh*4]
    fn sew(
        cx,
        switch: Patterned<bool> = "which pattern is heard",
        first: Pattern = "the pattern for true",
        second: Pattern = "the pattern for false",
    ) -> Pattern {
        let sides = [(first, switch.clone()), (second, opposite(cx, &switch))];
        Pattern::stack(sides.map(|(pat, heard)| pat.combine(cx, Operation::KeepIf, Alignment::In, &heard)).into())
    }

    /// Plays a rhythm, whose true steps take their values from one pattern and whose false steps from another.
    ///
    /// example: stitch [t f f t] (s bd) (s hh) => s [bd hh hh bd]
    fn stitch(
        cx,
        rhythm: Patterned<bool> = "the rhythm to play",
        first: Pattern = "the pattern for true",
        second: Pattern = "the pattern for false",
    ) -> Pattern {
        let others = opposite(cx, &rhythm);
        Pattern::stack(vec![in_rhythm(cx, &rhythm, &first), in_rhythm(cx, &others, &second)])
    }

    /// Keeps the rhythm, and moves the values of each cycle to earlier events. Those at the front go to the back.
    ///
    /// example: n [0 ~ 1 [2 3]] # rot 1 => n [1 ~ 2 [3 0]]
    fn rot(cx, places: At<Ratio> = "how many events the values move by", pat: Pattern) -> Pattern, steps Kept {
        let whole = places.round();
        if whole != places.value {
            places.place.senseless(cx, &places, "a whole number", Some(whole.clone()));
        }
        values::rotate(&pat, whole)
    }

    /// Plays only the start of each cycle, and leaves the rest silent.
    ///
    /// example: s [bd sd hh cp] # trunc 3/4 => s [bd sd hh ~]
    fn trunc(cx, share: At<Ratio> = "the share of each cycle to play", pat: Pattern) -> Pattern, steps Kept {
        let share = within_cycle(cx, &share);
        pat.retime(move |source, span, cx, out| {
            span.each_cycle(cx, |cx, cycle, piece| match cycle + &share {
                end if end <= piece.begin => Ok(()),
                end => source.query(&Span::new(piece.begin.clone(), end.min(piece.end.clone())), cx, out),
            })
        })
    }

    /// Changes only the events that have certain controls, such as one drum of a beat.
    ///
    /// example: s [bd sd hh] # fix (speed 2) (s [bd, hh]) => seq (s bd # speed 2, s sd, s hh # speed 2)
    fn fix(cx, change: Change = "what to do", test: Pattern = "the controls that an event must have", pat: Pattern) -> Pattern {
        change_matching(cx, &change, &test, true, &pat)?
    }

    /// Changes every event but those that have certain controls.
    ///
    /// example: s [bd sd] # unfix (speed 2) (s bd) => seq (s bd, s sd # speed 2)
    fn unfix(cx, change: Change = "what to do", test: Pattern = "the controls that spare an event", pat: Pattern) -> Pattern {
        change_matching(cx, &change, &test, false, &pat)?
    }

    /// Picks patterns from a list by number, and squashes a whole cycle of each into its number's step. The numbers
    /// count from 0, and wrap round.
    ///
    /// example: squeeze [0 1 0] (s [bd sd], s hh*3) => s [[bd sd] hh*3 [bd sd]]
    fn squeeze(
        _, numbers: At<Patterned<Ratio>> = "which pattern to play", patterns: Vec<Pattern> = "the patterns to pick from"
    ) -> Pattern {
        // What is left of an event from the cycle before does not start afresh.
        let is_fresh = |_: &Context, hap: &Hap| hap.whole_or_part().begin >= hap.part.begin.floor();
        let patterns: Vec<_> = patterns.iter().map(|each| each.filter_times(is_fresh)).collect();
        let place = numbers.place;
        numbers.bind_as(Join::Squeeze, Traits::of(&patterns), move |_, hap| {
            let number = hap.value.to_ratio().map_err(|fault| place.blame(fault.at(hap.origin)))?;
            Ok(patterns[number.round().wrapped(patterns.len())].clone())
        })
    }

    /// Cuts each sample into equal slices, and plays one of them at random.
    ///
    /// example: s bd*4 # randslice 8 => s bd*4 # begin (irand 8 / 8) # end ((irand 8 + 1) / 8)
    fn randslice(_, slices: At<Count> = "how many slices", pat: Pattern) -> Controls, steps Kept {
        pat.map_events(Holds::Controls, move |cx, hap| {
            let chance = random::at(hap.whole_or_part().begin.to_f64(), cx.seed);
            let slice = (chance * slices.0 as f64) as usize;
            let controls = hap.controls_mut()?;
            let edge = |key, usual| controls.get(key).map_or(Ok(usual), Value::to_ratio);
            let (begin, end) = (edge(Key::BEGIN, Ratio::ZERO)?, edge(Key::END, Ratio::ONE)?);
            for (key, edge) in [(Key::BEGIN, slice), (Key::END, slice + 1)] {
                let edge = &begin + (&end - &begin) * Ratio::from(edge) / slices.ratio();
                controls.set(key, edge.checked()?.into(), slices.place.origin);
            }
            Ok(true)
        })
    }

    /// Plays the first cycle over and over, with whatever chance chose in it.
    ///
    /// example: s [bd <sd cp>] # loopFirst => s [bd sd]
    fn loopFirst(_, pat: Pattern) -> Pattern {
        pat.retime(|source, span, cx, out| {
            span.each_cycle(cx, |cx, cycle, piece| source.query_late(cycle, piece, cx, out))
        })
    }

    /// Plays copies as a round, each a little earlier and further to the right than the last.
    ///
    /// example: s [bd sd] # spin 2 => stack (s [bd sd] # pan 0, s [sd bd] # pan 0.5)
    fn spin(cx, copies: At<Count> = "how many copies", pat: Pattern) -> Controls {
        delayed_copies(cx, copies.value, &-copies.ratio().recip(), &pat, |cx, copy, number| {
            let pan = control(Key::PAN, Ratio::from(number) / copies.ratio(), copies.place.origin);
            Ok(copy.combine(cx, Operation::Set, Alignment::In, &pan))
        })?
    }

    /// Repeats each event, like an echo that does not fade.
    ///
    /// example: s [bd ~ ~ ~] # stutter 3 1/4 => s [bd bd bd ~]
    fn stutter(
        cx, times: Count = "how often each event sounds", cycles: Ratio = "how many cycles between repeats", pat: Pattern
    ) -> Pattern {
        delayed_copies(cx, times, &cycles, &pat, |_, copy, _| Ok(copy))?
    }

    /// Adds a drummer's ghost notes: short, quiet, higher copies that come 3/16, 5/16 and 1/2 of a cycle after each hit.
    ///
    /// example: s [~ sd] # ghost
    fn ghost(cx, pat: Pattern) -> Controls {
        let changes = [(Operation::Mul, Key::SPEED, 125), (Operation::Set, Key::END, 20), (Operation::Mul, Key::GAIN, 70)];
        [3, 5].into_iter().fold(pat, |pat, sixteenths| {
            let faint = changes.iter().cloned().fold(pat.clone(), |pat, (operation, key, percent)| {
                pat.combine(cx, operation, Alignment::Mix, &control(key, Ratio::new(percent, 100), Origin::NONE))
            });
            Pattern::stack(vec![pat, faint.late(cx, &Ratio::new(sixteenths, 16))])
        })
    }

    /// Plays on the steps that `euclid` leaves empty. As in Tidal, each of them holds a whole cycle of the pattern.
    ///
    /// example: s hh # euclidInv 3 8 => s [~ hh hh ~ hh hh ~ hh]
    fn euclidInv(cx, hits: At<Ratio> = "how many hits", steps: At<Rate> = "how many steps", pat: Pattern) -> Pattern {
        fill_euclid(cx, &hits, &steps, &Pattern::silence(), &pat)?
    }

    /// Plays one pattern on the hits of Euclid's rhythm, and another on the steps between. Each step holds a whole cycle.
    ///
    /// example: euclidFull 3 8 (s bd) (s hh) => s [bd hh hh bd hh hh bd hh]
    fn euclidFull(
        cx,
        hits: At<Ratio> = "how many hits",
        steps: At<Rate> = "how many steps",
        first: Pattern = "the pattern for the hits",
        second: Pattern = "the pattern for the other steps",
    ) -> Pattern {
        fill_euclid(cx, &hits, &steps, &first, &second)?
    }

    /// Rounds numbers to the nearest half, third, quarter and so on. One that lies midway goes to the even side.
    ///
    /// example: [0.13 0.6 1.9] # quantise 4 => [0.25 0.5 2]
    /// example: n [0.5 1.5 2.7] # quantise 1 => n [0 2 3]
    fn quantise(cx, parts: At<Rate> = "how many parts 1 is cut into", pat: Pattern) -> Pattern, steps Kept {
        values::quantise(cx, &pat, parts.0.clone(), parts.place.origin)
    }

    /// Makes a signal that glides from each number to the next. Before a rest it holds still.
    ///
    /// As in Tidal, an event reads it at its middle, not at its start.
    ///
    /// example: smooth [0 8] # segment 4 => [2 6 6 2]
    /// example: s hh*8 # pan (smooth [0 1 0.5])
    fn smooth(_, pat: Pattern) -> Pattern {
        values::smooth(&pat)
    }

    /// Takes numbers for steps of a scale of your own, which is a list of semitones. Past its end they go up an octave.
    ///
    /// example: [0 1 2 3] # toScale (0, 3, 7) => [0 3 7 12]
    fn toScale(cx, semitones: Semitones = "the semitones of the scale", pat: Pattern) -> Pattern, steps Kept {
        pat.map_values(cx, Holds::Plain, move |_, hap| {
            let (step, count) = (hap.value.to_ratio()?.floor(), semitones.0.len());
            let octaves = (&step / Ratio::from(count)).floor();
            hap.value = (&semitones.0[step.wrapped(count)] + octaves * Ratio::whole(12)).checked()?.into();
            Ok(true)
        })
    }

    /// `striate`, with pieces of a length that you choose, so that they can overlap. In old Tidal it is `striate'`.
    ///
    /// example: s bd # striateBy 2 0.5 => s [bd bd] # begin [0 0.25] # end [0.5 0.75]
    fn striateBy(
        cx, pieces: At<Count> = "how many pieces", length: Ratio = "each one's share of the sample", pat: Pattern
    ) -> Controls {
        let (count, origin) = (pieces.ratio(), pieces.place.origin);
        let numbers = crate::samples::numbered(cx, pieces.value, origin)?;
        let numbers = Pattern::alternate(cx, numbers)?;
        let stride = (Ratio::ONE - &length) / &count;
        let cut = pat.repeat_cycles(&count).pair(cx, Join::Outer, &numbers, Holds::Controls, move |_, hap, number| {
            let (begin, controls) = (number.value.to_ratio()? * &stride, hap.controls_mut()?);
            controls.set(Key::END, (&begin + &length).checked()?.into(), origin);
            controls.set(Key::BEGIN, begin.checked()?.into(), origin);
            Ok(true)
        });
        cut.fast(cx, &count)
    }

    /// Plays one event at a time. One that starts during another waits for it to end, and is lost if it ends no later.
    ///
    /// example: note [c@3 ~, ~ g] # mono => note [c@3 g]
    fn mono(_, pat: Pattern) -> Pattern {
        values::one_at_a_time(&pat)
    }

    /// Takes a pattern's numbers to be on SuperDirt's scales, and changes them to those that sound the same here.
    /// `strd import` ends a track from Tidal with it.
    ///
    /// example: s bd # gain 0.5 # fromDirt 1 => s bd # gain 0.05
    fn fromDirt(_, orbit: At<CountOrNone> = "the number of its track, which has its own effects and cut groups", pat: Pattern) -> Pattern, steps Kept {
        pat.map_events(pat.holds(), move |cx, hap| {
            let length = hap.whole_or_part().length().to_f64();
            if let Value::Controls(controls) = &mut hap.value {
                let (origin, tempo) = (orbit.place.origin, cx.tempo.to_f64());
                superdirt::Event { controls, origin, tempo, length, orbit: orbit.0.max(1) }.convert();
            }
            Ok(true)
        })
    }

    /// Counts from 0, one number further in each cycle, and then starts again.
    ///
    /// example: n (scan 3) => n <0 [0 1] [0 1 2]>
    fn scan(cx, most: At<Patterned<Count>> = "how many numbers the longest count has") -> Pattern {
        let origin = most.place.origin;
        for_values(cx, &most, most.place, cutting(&most), move |_, most| Ok(scan(most, origin)))?
    }
}

struct Semitones(Vec<Ratio>);

impl Read for Semitones {
    const KIND: strd_vm::Kind = strd_vm::Kind::List;

    fn read(cx: &mut Context, operand: &Operand, place: Argument) -> Result<Self> {
        items(cx, operand)?.iter().map(|item| Ratio::read(cx, item, place)).collect::<Result<_>>().map(Self)
    }
}

/// A list of counts, any of which may be a pattern.
struct Counts(Vec<Pattern>);

impl Read for Counts {
    const KIND: strd_vm::Kind = strd_vm::Kind::List;

    fn read(cx: &mut Context, operand: &Operand, place: Argument) -> Result<Self> {
        let counts = items(cx, operand)?.iter().map(|item| Ok(Patterned::<Count>::read(cx, item, place)?.0));
        counts.collect::<Result<_>>().map(Self)
    }
}

/// Plays what `build` makes of each value of a parameter.
fn for_values<T: Read>(
    cx: &mut Context,
    values: &Pattern,
    place: Argument,
    join: Join,
    build: impl Fn(&mut Context, T) -> Result<Pattern> + Send + Sync + 'static,
) -> Result<Pattern> {
    let build = move |cx: &mut Context, hap: &Hap| {
        cx.spend(cost::BUILD)?;
        let mut place = place;
        place.origin = hap.origin.or(place.origin);
        let value = T::read(cx, &hap.into(), place).map_err(|fault| place.blame(fault))?;
        build(cx, value)
    };
    let Some(only) = values.as_constant() else { return Ok(values.bind(cx, join, build)) };
    let built = build(cx, &only)?;
    Ok(match join {
        Join::Inner => built,
        _ => values.bind_as(join, built.traits().clone(), move |_, _| Ok(built.clone())),
    })
}

/// The join that cuts events at a parameter's steps. A signal has no steps, and steers them as it does elsewhere.
fn cutting(values: &Pattern) -> Join {
    if values.flow() == Flow::Steady { Join::Both } else { Join::Inner }
}

/// The second pattern in one of every few cycles, and the first in the others.
fn one_cycle_in(cycles: Count, chosen: usize, both: &[Pattern; 2]) -> Pattern {
    Pattern::by_cycle(both.to_vec(), move |cycle, _| (cycle.wrapped(cycles.0) == chosen).into())
}

/// The nearest share of a cycle, with a warning if the number is not one.
fn within_cycle(cx: &mut Context, share: &At<Ratio>) -> Ratio {
    let nearest = share.value.clone().clamp(Ratio::ZERO, Ratio::ONE);
    if nearest != share.value {
        share.place.senseless(cx, share, "from 0 to 1", Some(nearest.clone()));
    }
    nearest
}

fn opposite(cx: &mut Context, conditions: &Pattern) -> Pattern {
    conditions.map_values(cx, Holds::Plain, negate)
}

fn control(key: Key, number: Ratio, origin: Origin) -> Pattern {
    Pattern::pure(Value::Controls(Controls::one(key, number.into(), origin)), origin)
}

fn change_matching(cx: &mut Context, change: &Change, test: &Pattern, changed: bool, pat: &Pattern) -> Result<Pattern> {
    let [picked, left] = [changed, !changed].map(|wanted| values::matching(pat, test, wanted));
    Ok(Pattern::stack(vec![change.of(cx, &picked)?, left]))
}

fn fill_euclid(cx: &mut Context, hits: &At<Ratio>, steps: &At<Rate>, on: &Pattern, off: &Pattern) -> Result<Pattern> {
    let steps = euclid(cx, hits, steps)?.into_iter().map(|is_hit| (Ratio::ONE, if is_hit { on } else { off }.clone()));
    let filled = Pattern::weighted(cx, steps.collect())?;
    let traits = Traits::of([on, off]).with_steps(filled.steps().cloned());
    Ok(filled.with_traits(traits))
}

fn scan(most: Count, origin: Origin) -> Pattern {
    Pattern::computed(Traits::SILENT.holding(Holds::Plain), move |span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| {
            let length = cycle.wrapped(most.0) + 1;
            crate::generate::query_steps(Count(length), piece, cx, out, |_, step| {
                Ok(Some(Operand::new(step.wrapped(length).into(), origin)))
            })
        })
    })
}
