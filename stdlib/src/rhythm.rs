//! Giving a pattern a rhythm, and taking events away.

use strd_vm::{Alignment, Context, Fault, Limit, Operation, Origin, Pattern, Ratio, Result, Value, cost};

use crate::parameter::{At, Patterned, Rate};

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
