//! Functions that count steps rather than cycles. `[a b c]` has three steps, and `^` in brackets marks which level counts.

use strd_vm::{Context, Limit, Operand, Pattern, Problem, Ratio, Result, Value, cost, patterns_of};

use crate::parameter::{At, CountOrNone, Rate, Speed, Tuples};
use crate::time::zoom;

builtins! {
    group "steps";

    /// Plays the patterns in turn within one cycle, with every step the same length.
    ///
    /// Pair a pattern with a number to give it that many steps.
    ///
    /// example: stepcat (s [bd sd hh], s cp) => s [bd sd hh cp]
    /// example: stepcat ((3, s bd), (1, s sd)) => s [bd@3 sd]
    fn stepcat | timecat | timeCat (cx, parts: At<Tuples> = "patterns, or pairs of a number of steps and a pattern") -> Pattern {
        let (mut counts, mut patterns) = (Vec::new(), Vec::new());
        for part in parts.numbers_first() {
            let (count, pattern) = match part.items() {
                [pattern] => (None, pattern),
                [count, pattern] => (Some(parts.inner::<Speed>(cx, count)?.0), pattern),
                _ => return Err(parts.place.blame(Tuples::misshapen(part))),
            };
            counts.push(count);
            patterns.push(pattern.clone());
        }
        let counted = counts.into_iter().zip(patterns_of(&patterns)?);
        Pattern::weighted(cx, counted.map(|(count, each)| (count.unwrap_or_else(|| each.steps_or_one()), each)).collect())?
    }

    /// `stepcat`, where each list gives its next pattern every time round, until all have come back to their first.
    ///
    /// example: stepalt ((s [bd sd], s cp), s hh) => s [bd sd hh cp hh]
    fn stepalt(cx, groups: Tuples = "patterns, or lists of patterns that take turns") -> Pattern {
        let groups = groups.each(|_| false).iter().map(|group| patterns_of(group.items())).collect::<Result<Vec<_>>>()?;
        let groups: Vec<_> = groups.into_iter().filter(|group| !group.is_empty()).collect();
        let rounds = groups.iter().try_fold(1, |rounds: usize, group| {
            within_count(Ratio::from(rounds).lcm(&group.len().into()).floor_i64() as usize)
        })?;
        within_count(rounds * groups.len())?;
        let turns = (0..rounds).flat_map(|round| groups.iter().map(move |group| group[round % group.len()].clone()));
        stepcat(cx, turns.filter(|turn| turn.steps().is_some()))?
    }

    /// Plays the patterns together, step against step, until they line up again. All of that fits in one cycle.
    ///
    /// example: polymeter (n [0 1], n [5 6 7]) => n [0 1 0 1 0 1, 5 6 7 5 6 7]
    fn polymeter | pm (cx, patterns: At<Vec<Pattern>> = "the patterns to play together") -> Pattern {
        let (patterns, steps) = with_steps(cx, patterns);
        Pattern::stack(patterns.iter().map(|each| pace(cx, &steps, each)).collect()).with_steps(Some(steps))
    }

    /// Takes one step from each pattern in turn, like the teeth of a zip.
    ///
    /// example: zip (n [0 1], n [5 6]) # pace 4 => n [0 5 1 6]
    fn zip(cx, patterns: At<Vec<Pattern>> = "the patterns to take steps from") -> Pattern {
        let (patterns, steps) = with_steps(cx, patterns);
        let a_step_a_cycle = patterns.iter().map(|each| each.slow(cx, &each.steps_or_one())).collect();
        Pattern::alternate(cx, a_step_a_cycle)?.fast(cx, &steps).with_steps(Some(steps))
    }

    /// Plays the patterns together with equal steps. Shorter ones are followed by silence.
    ///
    /// example: stackLeft (n [0 1], n [4 5 6 7]) => n [0 1 ~ ~, 4 5 6 7]
    fn stackLeft(cx, patterns: Vec<Pattern> = "the patterns to play together") -> Pattern {
        stack_padded(cx, patterns, Ratio::ZERO)?
    }

    /// Plays the patterns together with equal steps. Shorter ones start late, so that all end together.
    ///
    /// example: stackRight (n [0 1], n [4 5 6 7]) => n [~ ~ 0 1, 4 5 6 7]
    fn stackRight(cx, patterns: Vec<Pattern> = "the patterns to play together") -> Pattern {
        stack_padded(cx, patterns, Ratio::ONE)?
    }

    /// Plays the patterns together with equal steps. Shorter ones play in the middle of the cycle.
    ///
    /// example: stackCentre (n [0 1], n [4 5 6 7]) => n [~ 0 1 ~, 4 5 6 7]
    fn stackCentre(cx, patterns: Vec<Pattern> = "the patterns to play together") -> Pattern {
        stack_padded(cx, patterns, Ratio::new(1, 2))?
    }

    /// Plays a row of patterns again and again, with this one moving through it from last place to first.
    ///
    /// example: n [7] # tour (n [0], n [1]) => n [0 1 7 0 7 1 7 0 1]
    fn tour(cx, others: Vec<Pattern> = "the patterns to move through", pat: Pattern) -> Pattern {
        within_count((others.len() + 1).pow(2))?;
        let round = |place| others[..place].iter().chain([&pat]).chain(&others[place..]);
        stepcat(cx, (0..=others.len()).rev().flat_map(round).cloned())?
    }

    /// Sets the speed by how many steps play in a cycle.
    ///
    /// example: n [0 1 2] # pace 2 => n {0 1 2}%2
    fn pace(cx, steps: Rate = "how many steps in a cycle", pat: At<Pattern>) -> Pattern {
        match step_count(cx, &pat) {
            Some(_) => pace(cx, &steps.0, &pat),
            None => pat.value,
        }
    }

    /// Keeps the first steps. A negative number keeps the last.
    ///
    /// example: n [0 1 2 3] # take 2 => n [0 1]
    /// example: n [0 1 2 3] # take [1 -2] => n [0 2 3]
    fn take(cx, steps: Ratio = "how many steps to keep", pat: At<Pattern>) -> Pattern, steps Stepwise {
        step_count(cx, &pat).map_or_else(nothing, |all| take(&pat, &steps, &all))
    }

    /// Leaves out the first steps. A negative number leaves out the last.
    ///
    /// example: n [0 1 2 3] # drop 1 => n [1 2 3]
    fn drop(cx, steps: Ratio = "how many steps to leave out", pat: At<Pattern>) -> Pattern, steps Stepwise {
        step_count(cx, &pat).map_or_else(nothing, |all| {
            take(&pat, &if steps.is_negative() { &steps + &all } else { &steps - &all }, &all)
        })
    }

    /// Makes each step count as several, so that the pattern takes more room in `stepcat` or `pace`.
    ///
    /// example: stepcat (n [0 1] # expand 2, n [5]) => n [0@2 1@2 5]
    fn expand(_, factor: Speed = "how many steps each counts as", pat: Pattern) -> Pattern, steps Stepwise {
        expand(pat, &factor.0)
    }

    /// Makes several steps count as one, so that the pattern takes less room in `stepcat` or `pace`.
    ///
    /// example: stepcat (n [0 1] # contract 2, n [5]) => n [[0 1] 5]
    fn contract(_, factor: Rate = "how many steps count as one", pat: Pattern) -> Pattern, steps Stepwise {
        expand(pat, &factor.0.recip())
    }

    /// Plays several cycles as one, with all their steps.
    ///
    /// example: stepcat (n [0 <1 2>] # extend 2, n [5]) => n [0 1 0 2 5]
    fn extend(cx, factor: Speed = "how many cycles", pat: Pattern) -> Pattern, steps Stepwise {
        expand(pat.fast(cx, &factor.0), &factor.0)
    }

    /// Repeats each cycle within one, with all the steps of the repeats. In brackets it is written `!`.
    ///
    /// example: stepcat (n [0 <1 2>] # replicate 2, n [5]) => n [0 <1 2> 0 <1 2> 5]
    fn replicate(cx, times: Rate = "how many times", pat: Pattern) -> Pattern, steps Stepwise {
        expand(pat.repeat_cycles(&times.0).fast(cx, &times.0), &times.0)
    }

    /// Plays the pattern again and again in one cycle, losing steps from its start each time. A negative number takes
    /// them from its end, and `1:3` stops after three rounds.
    ///
    /// example: n [0 1 2] # shrink 1 => n [0 1 2 1 2 2]
    fn shrink(cx, steps: At<Value> = "how many steps to lose each time", pat: At<Pattern>) -> Pattern, steps Stepwise {
        let rounds = shrinking(cx, &steps, Ratio::ONE, &pat)?;
        stepcat(cx, rounds)?
    }

    /// Plays the pattern again and again in one cycle, with more of its steps each time. A negative number starts from
    /// its end.
    ///
    /// example: n [0 1 2] # grow 1 => n [0 0 1 0 1 2]
    fn grow(cx, steps: At<Value> = "how many steps to gain each time", pat: At<Pattern>) -> Pattern, steps Stepwise {
        let rounds = shrinking(cx, &steps, -Ratio::ONE, &pat)?;
        stepcat(cx, rounds.into_iter().rev())?
    }
}

fn nothing() -> Pattern {
    Pattern::gap(Some(Ratio::ZERO))
}

fn within_count(count: usize) -> Result<usize> {
    if count > Limit::Count.most() { Err(Limit::Count.into()) } else { Ok(count) }
}

/// The pattern's step count, with a warning if it has none.
fn step_count(cx: &mut Context, pat: &At<Pattern>) -> Option<Ratio> {
    if pat.steps().is_none() {
        cx.report(pat.place.blame(Problem::NoSteps));
    }
    pat.steps().cloned()
}

/// Those that have a step count, with a warning if any has none, and the least count that all of theirs go into.
fn with_steps(cx: &mut Context, patterns: At<Vec<Pattern>>) -> (Vec<Pattern>, Ratio) {
    let At { value: mut patterns, place } = patterns;
    patterns.retain(|each| step_count(cx, &At { value: each.clone(), place }).is_some());
    let steps = Pattern::common_steps(&patterns).unwrap_or(Ratio::ONE);
    (patterns, steps)
}

fn stepcat(cx: &mut Context, patterns: impl IntoIterator<Item = Pattern>) -> Result<Pattern> {
    Pattern::weighted(cx, patterns.into_iter().map(|each| (each.steps_or_one(), each)).collect())
}

fn pace(cx: &Context, steps: &Ratio, pat: &Pattern) -> Pattern {
    match pat.steps_or_one() {
        own if own.is_zero() => nothing(),
        own => pat.fast(cx, &(steps / own)).with_steps(Some(steps.clone())),
    }
}

/// Pads each pattern with silence to the length of the longest, with this share of the silence before it.
fn stack_padded(cx: &mut Context, patterns: Vec<Pattern>, share_before: Ratio) -> Result<Pattern> {
    let longest = patterns.iter().map(Pattern::steps_or_one).max().unwrap_or_default();
    let pad = |pattern: Pattern| {
        let spare = &longest - pattern.steps_or_one();
        let before = &spare * &share_before;
        stepcat(cx, [Pattern::gap(Some(before.clone())), pattern, Pattern::gap(Some(spare - before))])
    };
    patterns.into_iter().map(pad).collect::<Result<_>>().map(Pattern::stack)
}

fn take(pat: &Pattern, steps: &Ratio, all: &Ratio) -> Pattern {
    match steps.abs() / all {
        share if !share.is_positive() => nothing(),
        share if share >= Ratio::ONE => pat.clone(),
        share if steps.is_negative() => zoom(pat, &(Ratio::ONE - share), &Ratio::ONE),
        share => zoom(pat, &Ratio::ZERO, &share),
    }
}

fn expand(pat: Pattern, factor: &Ratio) -> Pattern {
    let steps = pat.steps().map(|steps| steps * factor);
    pat.with_steps(steps)
}

/// The whole pattern, then ever less of it: less of its start if `amount` times `sign` is positive, else of its end.
fn shrinking(cx: &mut Context, amount: &At<Value>, sign: Ratio, pat: &At<Pattern>) -> Result<Vec<Pattern>> {
    let Some(all) = step_count(cx, pat) else { return Ok(Vec::new()) };
    let mut parts = amount.parts().iter().cloned().map(Operand::from);
    let lost = amount.inner::<Ratio>(cx, &parts.next().unwrap_or_default())? * sign / &all;
    let most_rounds = match parts.next() {
        Some(rounds) => amount.inner::<CountOrNone>(cx, &rounds)?.0.max(1),
        None => within_count(all.ceil().floor_i64().max(0) as usize)?,
    };
    cx.spend(most_rounds * 2 * cost::BUILD)?;
    let cuts = (0..most_rounds).map(|round| lost.abs() * Ratio::from(round)).take_while(|cut| *cut < Ratio::ONE);
    let rest = |cut| {
        if lost.is_positive() { zoom(pat, &cut, &Ratio::ONE) } else { zoom(pat, &Ratio::ZERO, &(Ratio::ONE - cut)) }
    };
    Ok(cuts.map(rest).collect())
}
