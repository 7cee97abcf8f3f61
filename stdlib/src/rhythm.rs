//! Giving a pattern a rhythm, and taking events away.

use strd_vm::{
    Alignment, Context, Fault, Hap, Holds, Limit, Operand, Operation, Origin, Pattern, Ratio, Result, Value, cost,
};

use crate::build::morph;
use crate::parameter::{At, Patterned, Rate};
use crate::signal::pulse;
use crate::time::compress;

builtins! {
    group "rhythm";

    /// Plays a pattern's values in the rhythm of another. Rests, 0 and `f` in the rhythm are silent.
    ///
    /// example: s bd # struct [x ~ x x] => s [bd ~ bd bd]
    fn struct(cx, rhythm: Patterned<bool> = "the rhythm to play", pat: Pattern) -> Pattern {
        in_rhythm(cx, &rhythm, &pat)
    }

    /// Spreads some hits as evenly as possible over some steps. In brackets it is written `bd(3,8)`.
    ///
    /// A negative number of hits plays the other steps.
    ///
    /// example: s bd # euclid 3 8 => s [bd ~ ~ bd ~ ~ bd ~]
    fn euclid(cx, hits: At<Ratio> = "how many hits", steps: At<Rate> = "how many steps", pat: Pattern) -> Pattern {
        let hits = euclid(cx, &hits, &steps)?;
        on_steps(cx, &hits, &pat)?
    }

    /// `euclid`, moved later by some steps. In brackets it is written `bd(3,8,2)`.
    ///
    /// example: s bd # euclidRot 3 8 2 => s [bd ~ bd ~ ~ bd ~ ~]
    fn euclidRot | euclidrot (
        cx,
        hits: At<Ratio> = "how many hits",
        steps: At<Rate> = "how many steps",
        rotation: Ratio = "how many steps later",
        pat: Pattern,
    ) -> Pattern {
        let hits = rotated(euclid(cx, &hits, &steps)?, &rotation);
        on_steps(cx, &hits, &pat)?
    }

    /// `euclid`, with each hit lasting until the next.
    ///
    /// example: s bd # euclidLegato 3 8 => s [bd@3 bd@3 bd@2]
    fn euclidLegato(cx, hits: At<Ratio> = "how many hits", steps: At<Rate> = "how many steps", pat: Pattern) -> Pattern {
        legato(cx, &hits, &steps, &pat)?
    }

    /// `euclidLegato`, moved later by some steps.
    ///
    /// example: s bd # euclidLegatoRot 3 8 2 => s [bd@2 bd@3 bd@3]
    fn euclidLegatoRot(
        cx,
        hits: At<Ratio> = "how many hits",
        steps: At<Rate> = "how many steps",
        rotation: Ratio = "how many steps later",
        pat: Pattern,
    ) -> Pattern {
        legato(cx, &hits, &steps, &pat)?.late(cx, &(rotation / &steps.0))
    }

    /// `euclid`, with the hits moved part of the way towards being perfectly even.
    ///
    /// example: s hh # euclidish 3 8 <0 0.5 1>
    fn euclidish | eish (
        cx,
        hits: At<Ratio> = "how many hits",
        steps: At<Rate> = "how many steps",
        evenness: Ratio = "how even, from 0 to 1",
        pat: Pattern,
    ) -> Pattern {
        let uneven = euclid(cx, &hits, &steps)?;
        let even: Vec<_> = uneven.iter().copied().filter(|is_hit| *is_hit).collect();
        let rhythm = morph(cx, &uneven, &even, &evenness)?;
        in_rhythm(cx, &rhythm, &pat).with_steps(Some(uneven.len().into()))
    }

    /// `euclidRot`, with its numbers joined by `:`, so that one pattern can change them all.
    ///
    /// example: s bd # bjork <3:8 5:8:2> => s <bd(3,8) bd(5,8,2)>
    fn bjork(cx, numbers: At<Value> = "hits, steps and rotation, as in 3:8:2", pat: Pattern) -> Pattern {
        let part = |index: usize| numbers.parts().get(index).cloned().map(Operand::from);
        let first = part(0).unwrap_or_default();
        let (hits, steps) = (numbers.inner(cx, &first)?, numbers.inner(cx, &part(1).unwrap_or(first))?);
        let rotation = numbers.inner(cx, &part(2).unwrap_or_default())?;
        let hits = rotated(euclid(cx, &hits, &steps)?, &rotation);
        on_steps(cx, &hits, &pat)?
    }

    /// Plays on one numbered step of the cycle. Give it several at once for a whole rhythm.
    ///
    /// example: s bd # beat [0,3,6] 8 => s [bd ~ ~ bd ~ ~ bd ~]
    fn beat(cx, step: Ratio = "which step, from 0", steps: Rate = "how many steps in a cycle", pat: Pattern) -> Pattern {
        let begin = (step / &steps.0).fract();
        let hit = compress(cx, &begin, &(&begin + steps.0.recip()), &pulse(cx, &Ratio::ONE))?;
        in_rhythm(cx, &hit.unwrap_or_else(Pattern::silence), &pat).with_steps(None)
    }

    /// `struct`, where every event of the rhythm counts, 0 and `f` too.
    ///
    /// example: s bd # structAll [1 0 ~] => s [bd bd ~]
    fn structAll(cx, rhythm: Patterned<Value> = "the rhythm to play", pat: Pattern) -> Pattern {
        pat.combine(cx, Operation::Keep, Alignment::Out, &rhythm)
    }

    /// Silences a pattern wherever another has a rest, 0 or `f`. The rhythm stays the pattern's own.
    ///
    /// example: s hh*4 # mask [1 0] => s [hh hh ~ ~]
    fn mask(cx, gate: Patterned<bool> = "when to play", pat: Pattern) -> Pattern {
        pat.combine(cx, Operation::KeepIf, Alignment::In, &gate)
    }

    /// `mask`, where only a rest silences.
    ///
    /// example: s hh*4 # maskAll [0 ~] => s [hh hh ~ ~]
    fn maskAll(cx, gate: Patterned<Value> = "when to play", pat: Pattern) -> Pattern {
        pat.combine(cx, Operation::Keep, Alignment::In, &gate)
    }

    /// Goes back to the start of the current cycle at each event of a rhythm.
    ///
    /// example: n [0 1 2 3] # reset [x x] => n [0 1 0 1]
    fn reset(cx, rhythm: Patterned<bool> = "when to go back", pat: Pattern) -> Pattern {
        pat.combine(cx, Operation::KeepIf, Alignment::Reset, &rhythm)
    }

    /// Goes back to the very beginning at each event of a rhythm.
    ///
    /// example: n <0 1 2> # restart [x]/2 => n <0 1>
    fn restart(cx, rhythm: Patterned<bool> = "when to go back", pat: Pattern) -> Pattern {
        pat.combine(cx, Operation::KeepIf, Alignment::Restart, &rhythm)
    }

    /// Swaps true and false in a rhythm.
    ///
    /// example: [1 0 0] # invert => [0 1 1]
    fn invert | inv (cx, pat: Operand) -> Pattern {
        pat.map_values(cx, Holds::Plain, negate)?
    }

    /// Silences a pattern while a switch is on.
    ///
    /// example: s [bd sd] # bypass <0 1> => s <[bd sd] ~>
    fn bypass(_, switch: Value = "1 for silence, 0 to play", pat: Pattern) -> Pattern, steps Kept {
        let is_on = if switch.is_number() { switch.to_f64()?.abs() >= 1.0 } else { switch.is_true() };
        if is_on { Pattern::silence() } else { pat }
    }
}

pub(crate) fn negate(_: &mut Context, hap: &mut Hap) -> Result<bool> {
    hap.value = Value::Bool(!hap.value.is_true());
    Ok(true)
}

pub(crate) fn in_rhythm(cx: &mut Context, rhythm: &Pattern, pat: &Pattern) -> Pattern {
    pat.combine(cx, Operation::KeepIf, Alignment::Out, rhythm)
}

/// Equal steps, of true or else of a rest.
pub(crate) fn rhythm_of(cx: &mut Context, hits: &[bool]) -> Result<Pattern> {
    let (hit, rest) = (Pattern::pure(Value::Bool(true), Origin::NONE), Pattern::silence());
    Pattern::sequence(cx, hits.iter().map(|is_hit| if *is_hit { &hit } else { &rest }.clone()).collect())
}

pub(crate) fn on_steps(cx: &mut Context, hits: &[bool], pat: &Pattern) -> Result<Pattern> {
    let rhythm = rhythm_of(cx, hits)?;
    Ok(in_rhythm(cx, &rhythm, pat))
}

/// Moves the steps later. Strudel ignores a turn of more than the whole way round, and so does this.
fn rotated(mut steps: Vec<bool>, rotation: &Ratio) -> Vec<bool> {
    if rotation.abs() < steps.len().into() {
        let turn = rotation.trunc().wrapped(steps.len());
        steps.rotate_right(turn);
    }
    steps
}

/// Which steps are hits. Numbers that make no sense get a warning, and the nearest that do are used.
pub(crate) fn euclid(cx: &mut Context, hits: &At<Ratio>, steps: &At<Rate>) -> Result<Vec<bool>> {
    let length = steps.0.round();
    if length > Limit::Count.most().into() {
        return Err(steps.place.blame(Fault::from(Limit::Count)));
    }
    if length != steps.0 {
        steps.place.senseless(cx, &steps.0, "a whole number", Some(length.clone()));
    }
    let sensible = hits.round().clamp(-&length, length.clone());
    if sensible != hits.value && !length.is_zero() {
        hits.place.senseless(cx, hits, "a whole number, no more than the steps", Some(sensible.clone()));
    }
    let (length, count) = (length.floor_i64() as usize, sensible.abs().floor_i64() as usize);
    cx.spend(length * cost::ITEM)?;
    Ok(spread(count, length).into_iter().map(|is_hit| is_hit != sensible.is_negative()).collect())
}

/// Bjorklund's algorithm. There are only ever two kinds of group, so it keeps one of each, and how many there are.
fn spread(hits: usize, steps: usize) -> Vec<bool> {
    let (mut front, mut fronts) = (vec![true], hits);
    let (mut back, mut backs) = (vec![false], steps - hits);
    while fronts > 1 && backs > 1 {
        if fronts > backs {
            let paired = [&front[..], &back].concat();
            (back, front) = (front, paired);
            (fronts, backs) = (backs, fronts - backs);
        } else {
            front.extend(&back);
            backs -= fronts;
        }
    }
    [front.repeat(fronts), back.repeat(backs)].concat()
}

fn legato(cx: &mut Context, hits: &At<Ratio>, steps: &At<Rate>, pat: &Pattern) -> Result<Pattern> {
    if hits.is_negative() {
        return Ok(crate::time::silenced(cx, hits, "at least 0"));
    }
    let steps = euclid(cx, hits, steps)?;
    let hit = pulse(cx, &Ratio::ONE);
    let held = steps.split(|is_hit| *is_hit).skip(1).map(|rests| ((rests.len() + 1).into(), hit.clone()));
    let rhythm = Pattern::weighted(cx, held.collect())?;
    Ok(in_rhythm(cx, &rhythm, pat))
}
