//! Chance. Every random number is a function of time, so a score plays the same each time.

use strd_vm::{Context, Hap, Holds, Join, Operand, Pattern, Ratio, Result, Traits, Value, cost, patterns_of, random};

use crate::parameter::{At, Change, Count, Patterned, Tuples, no_pitch};
use crate::signal::{pulse, segment};
use crate::time::zoom;

builtins! {
    group "random";

    /// A signal that jumps about at random between 0 and 1.
    ///
    /// example: s hh*8 # pan rand
    fn rand(_) -> Pattern {
        from_rand(Value::Float)
    }

    /// Drops each event with a chance of a half. In brackets it is written `hh?`.
    ///
    /// example: s hh*8 # degrade => s [hh*8?]
    fn degrade(_, pat: Pattern) -> Pattern {
        degrade(&pat, 0.5)
    }

    /// Drops each event with some chance. In brackets it is written `hh?0.3`.
    ///
    /// example: s hh*8 # degradeBy 0.3 => s [hh*8?0.3]
    fn degradeBy(_, chance: f64 = "the chance that an event is dropped, from 0 to 1", pat: Pattern) -> Pattern, steps Kept {
        degrade(&pat, chance)
    }

    /// Changes each event with a chance of a half.
    ///
    /// example: s hh*8 # sometimes (speed 2) => s hh*8 # sometimesBy 0.5 (speed 2)
    fn sometimes(cx, change: Change = "what to do", pat: Pattern) -> Pattern {
        sometimes(cx, 0.5, &change, &pat)?
    }

    /// Changes each event with some chance.
    ///
    /// example: s hh*8 # sometimesBy 0.4 (speed 2)
    fn sometimesBy(
        cx, chance: f64 = "the chance that an event is changed, from 0 to 1", change: Change = "what to do", pat: Pattern
    ) -> Pattern {
        sometimes(cx, chance, &change, &pat)?
    }

    /// Changes three events in four, at random.
    ///
    /// example: s hh*8 # often (speed 2) => s hh*8 # sometimesBy 0.75 (speed 2)
    fn often(cx, change: Change = "what to do", pat: Pattern) -> Pattern {
        sometimes(cx, 0.75, &change, &pat)?
    }

    /// Changes one event in four, at random.
    ///
    /// example: s hh*8 # rarely (speed 2) => s hh*8 # sometimesBy 0.25 (speed 2)
    fn rarely(cx, change: Change = "what to do", pat: Pattern) -> Pattern {
        sometimes(cx, 0.25, &change, &pat)?
    }

    /// Changes one event in ten, at random.
    ///
    /// example: s hh*8 # almostNever (speed 2) => s hh*8 # sometimesBy 0.1 (speed 2)
    fn almostNever(cx, change: Change = "what to do", pat: Pattern) -> Pattern {
        sometimes(cx, 0.1, &change, &pat)?
    }

    /// Changes nine events in ten, at random.
    ///
    /// example: s hh*8 # almostAlways (speed 2) => s hh*8 # sometimesBy 0.9 (speed 2)
    fn almostAlways(cx, change: Change = "what to do", pat: Pattern) -> Pattern {
        sometimes(cx, 0.9, &change, &pat)?
    }

    /// Changes nothing. Put it in the place of `sometimes` to switch a change off.
    ///
    /// example: s hh*4 # never (speed 2) => s hh*4
    fn never(_, _change: Change = "what not to do", pat: Pattern) -> Pattern {
        pat
    }

    /// Changes every event. Put it in the place of `sometimes` to hear the change in full.
    ///
    /// example: s hh*4 # always (speed 2) => s hh*4 # speed 2
    fn always(cx, change: Change = "what to do", pat: Pattern) -> Pattern {
        change.of(cx, &pat)?
    }

    /// Changes each whole cycle with a chance of a half.
    ///
    /// example: n [0 1 2] # someCycles rev => n [0 1 2] # someCyclesBy 0.5 rev
    fn someCycles(cx, change: Change = "what to do", pat: Pattern) -> Pattern {
        some_cycles(cx, 0.5, &change, &pat)?
    }

    /// Changes each whole cycle with some chance.
    ///
    /// example: n [0 1 2] # someCyclesBy 0.3 rev
    fn someCyclesBy(
        cx, chance: f64 = "the chance that a cycle is changed, from 0 to 1", change: Change = "what to do", pat: Pattern
    ) -> Pattern {
        some_cycles(cx, chance, &change, &pat)?
    }

    /// Keeps just the events that `degrade` drops.
    ///
    /// example: stack (s hh*8 # degrade, s hh*8 # undegrade) => s hh*8
    fn undegrade(_, pat: Pattern) -> Pattern {
        undegrade(&pat, 0.5)
    }

    /// Drops each event with some chance, starting with those that `degradeBy` drops last.
    ///
    /// example: stack (s hh*8 # degradeBy 0.25, s hh*8 # undegradeBy 0.75) => s hh*8
    fn undegradeBy(_, chance: f64 = "the chance that an event is dropped, from 0 to 1", pat: Pattern) -> Pattern, steps Kept {
        undegrade(&pat, chance)
    }

    /// `rand`, between -1 and 1.
    ///
    /// example: rand2 # segment 8 => rand # toBipolar # segment 8
    fn rand2(_) -> Pattern {
        from_rand(|rand| Value::Float(rand * 2.0 - 1.0))
    }

    /// A signal that is true or false at random, like a tossed coin.
    ///
    /// example: s hh*8 # mask brand => s hh*8 # undegrade
    fn brand(_) -> Pattern {
        from_rand(|rand| Value::Bool(rand < 0.5))
    }

    /// A signal that is true with some chance.
    ///
    /// example: s hh*8 # mask (brandBy 0.75)
    fn brandBy(_, chance: f64 = "the chance of true, from 0 to 1") -> Pattern {
        from_rand(move |rand| Value::Bool(rand < chance))
    }

    /// A signal of random whole numbers, from 0 up to one less than a limit.
    ///
    /// example: n (irand 8 # segment 8)
    fn irand(_, limit: f64 = "how many numbers to choose from") -> Pattern {
        whole_numbers(limit)
    }

    /// A signal that wanders smoothly between 0 and 1, through one random value in each cycle.
    ///
    /// example: s hh*8 # pan (perlin # fast 2)
    fn perlin(_) -> Pattern {
        between_cycles(|from, to, x| from + x * x * x * (x * (6.0 * x - 15.0) + 10.0) * (to - from))
    }

    /// A signal of ramps between 0 and 1, one in each cycle, each from a random level up by a random amount.
    ///
    /// example: s hh*8 # pan (berlin # fast 2)
    fn berlin(_) -> Pattern {
        between_cycles(|from, rise, x| (from + x * rise) / 2.0)
    }

    /// Counts from 0 like `run`, in a new random order in each cycle.
    ///
    /// example: n (randrun 4)
    fn randrun(cx, length: Count = "how many numbers") -> Pattern {
        random_order(cx, length)
    }

    /// Cuts each cycle into parts and plays each once, in a random order.
    ///
    /// example: n [0 1 2 3] # shuffle 4 => n (randrun 4)
    fn shuffle(cx, parts: Count = "how many parts the cycle has", pat: Pattern) -> Pattern {
        rearrange(cx, &random_order(cx, parts), parts, &pat)?
    }

    /// Cuts each cycle into parts and plays random ones, so that some may repeat and others be left out.
    ///
    /// example: n [0 1 2 3] # scramble 4 => n (irand 4 # segment 4)
    fn scramble(cx, parts: Count = "how many parts the cycle has", pat: Pattern) -> Pattern {
        let order = segment(cx, &parts.ratio(), &whole_numbers(parts.0 as f64));
        rearrange(cx, &order, parts, &pat)?
    }

    /// Gives a pattern different random numbers. Two patterns with the same seed make the same choices.
    ///
    /// example: stack (s hh*8?, s sd*8? # seed 1)
    fn seed(_, seed: f64 = "any number", pat: Pattern) -> Pattern {
        pat.retime(move |source, span, cx, out| {
            let outer = std::mem::replace(&mut cx.seed, seed);
            let result = source.query(span, cx, out);
            cx.seed = outer;
            result
        })
    }

    /// A signal that takes one of several values at random.
    ///
    /// example: s hh*8 # speed (choose (1, 2, 3))
    fn choose | chooseOut (_, choices: Vec<Pattern> = "what to choose from") -> Pattern {
        choose(&from_rand(Value::Float), Join::Outer, choices)
    }

    /// `choose`, with the rhythm of whichever pattern is chosen.
    ///
    /// example: chooseIn (s bd*4, s hh*8)
    fn chooseIn(_, choices: Vec<Pattern> = "what to choose from") -> Pattern {
        choose(&from_rand(Value::Float), Join::Inner, choices)
    }

    /// `choose`, steered by your own pattern instead of chance.
    ///
    /// example: chooseWith [0 0.5 0.9] (10, 20, 30) => [10 20 30]
    fn chooseWith(
        _, chooser: Patterned<f64> = "0 for the first choice, up to 1 for the last", choices: Vec<Pattern> = "what to choose from"
    ) -> Pattern {
        choose(&chooser, Join::Outer, choices)
    }

    /// `chooseIn`, steered by your own pattern instead of chance.
    ///
    /// example: chooseInWith [0 0.9] (s bd*2, s hh*4) => s [bd [hh hh]]
    fn chooseInWith(
        _, chooser: Patterned<f64> = "0 for the first choice, up to 1 for the last", choices: Vec<Pattern> = "what to choose from"
    ) -> Pattern {
        choose(&chooser, Join::Inner, choices)
    }

    /// Plays one of the patterns in each cycle, at random. In brackets it is written `a | b`.
    ///
    /// example: chooseCycles (s bd, s hh*2) => s [bd | hh*2]
    fn chooseCycles | randcat (_, choices: Vec<Pattern> = "what to choose from") -> Pattern {
        Pattern::choose_each_cycle(choices, Ratio::ZERO)
    }

    /// `choose`, where a choice with a greater weight comes more often.
    ///
    /// example: s hh*8 # speed (wchoose ((1, 5), (2, 1)))
    fn wchoose(cx, choices: At<Tuples> = "pairs of a choice and its weight") -> Pattern {
        choose_by_weight(cx, from_rand(Value::Float), Join::Outer, &choices)?
    }

    /// `chooseCycles`, where a choice with a greater weight comes more often.
    ///
    /// example: wchooseCycles ((s bd*2, 3), (s hh*4, 1))
    fn wchooseCycles | wrandcat (cx, choices: At<Tuples> = "pairs of a choice and its weight") -> Pattern {
        let each_cycle = segment(cx, &Ratio::ONE, &from_rand(Value::Float));
        choose_by_weight(cx, each_cycle, Join::Inner, &choices)?
    }
}

fn from_rand(shape: impl Fn(f64) -> Value + Send + Sync + 'static) -> Pattern {
    Pattern::signal(move |time, cx| shape(random::at(time.to_f64(), cx.seed)))
}

fn degrade(pat: &Pattern, chance: f64) -> Pattern {
    pat.filter_by_chance(Ratio::ZERO, move |rand| rand > chance)
}

fn undegrade(pat: &Pattern, chance: f64) -> Pattern {
    pat.filter_by_chance(Ratio::ZERO, move |rand| 1.0 - rand > chance)
}

fn sometimes(cx: &mut Context, chance: f64, change: &Change, pat: &Pattern) -> Result<Pattern> {
    let changed = change.of(cx, &undegrade(pat, 1.0 - chance))?;
    Ok(Pattern::stack(vec![degrade(pat, chance), changed]).with_steps(None))
}

fn some_cycles(cx: &mut Context, chance: f64, change: &Change, pat: &Pattern) -> Result<Pattern> {
    let [changed, unchanged] = [true, false].map(|wanted| {
        let is_changed = move |cycle: &Ratio, cx: &Context| {
            let rand = random::at(cycle.to_f64(), cx.seed);
            if wanted { 1.0 - rand > 1.0 - chance } else { rand > chance }
        };
        let cycles =
            Pattern::by_cycle(vec![Pattern::silence(), pat.clone()], move |cycle, cx| is_changed(cycle, cx).into());
        cycles.with_steps(pat.steps().cloned())
    });
    Ok(Pattern::stack(vec![unchanged, change.of(cx, &changed)?]).with_steps(None))
}

pub(crate) fn whole_numbers(limit: f64) -> Pattern {
    from_rand(move |rand| ((rand * limit) as i64).into())
}

/// A signal made from the random numbers at this cycle's start and the next's, and the place between them.
fn between_cycles(shape: fn(f64, f64, f64) -> f64) -> Pattern {
    Pattern::signal(move |time, cx| {
        let cycle = time.floor().to_f64();
        Value::Float(shape(random::at(cycle, cx.seed), random::at(cycle + 1.0, cx.seed), time.fract().to_f64()))
    })
}

fn random_order(cx: &Context, length: Count) -> Pattern {
    let steps = pulse(cx, &length.ratio());
    Pattern::computed(Traits::of([&steps]).with_steps(Some(length.ratio())), move |span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| {
            cx.spend(length.0 * cost::ITEM)?;
            let mut order: Vec<_> = random::run_from(cycle.to_f64() + 0.5, cx.seed).zip(0..length.0).collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            let start = out.len();
            steps.query(piece, cx, out)?;
            for hap in &mut out[start..] {
                hap.value = order[(&hap.part.begin * length.ratio()).wrapped(length.0)].1.into();
            }
            Ok(())
        })
    })
}

/// Plays, at each event of `order`, that part of the cycle at its own speed.
fn rearrange(cx: &mut Context, order: &Pattern, parts: Count, pat: &Pattern) -> Result<Pattern> {
    cx.spend(parts.0 * 3 * cost::BUILD)?;
    let count = parts.ratio();
    let edge = |part: usize| Ratio::from(part) / &count;
    let looped = |part| zoom(pat, &edge(part), &edge(part + 1)).repeat_cycles(&count).fast(cx, &count);
    Ok(order
        .select(Join::Inner, (0..parts.0).map(looped).collect(), move |hap| Ok(hap.value.to_ratio()?.wrapped(parts.0))))
}

fn choose(chooser: &Pattern, join: Join, choices: Vec<Pattern>) -> Pattern {
    let count = choices.len();
    chooser.select(join, choices, move |hap| {
        let index = match no_pitch(&hap.value)? {
            Value::Exact(exact) => (exact * Ratio::from(count)).floor_i64(),
            other => (other.to_f64()? * count as f64) as i64,
        };
        Ok(index.clamp(0, count as i64 - 1) as usize)
    })
}

fn choose_by_weight(cx: &mut Context, rand: Pattern, join: Join, pairs: &At<Tuples>) -> Result<Pattern> {
    let (mut choices, mut weights) = (Vec::new(), Vec::new());
    for pair in pairs.each(|items| matches!(items, [_, weight] if weight.value.is_number())) {
        let [choice, weight] = pair.items() else { return Err(pairs.place.blame(Tuples::misshapen(pair))) };
        choices.push(choice.clone());
        weights.push(pairs.inner::<Patterned<f64>>(cx, weight)?.0);
    }
    let choices = patterns_of(&choices)?;
    let place = At { value: (), place: pairs.place };
    let weight_of = move |cx: &mut Context, hap: &Hap| {
        let weight: At<f64> = place.inner(cx, &Operand::from(hap))?;
        if weight.value < 0.0 {
            weight.place.senseless(cx, &hap.value.to_ratio()?, "at least 0", Some(Ratio::ZERO));
        }
        Ok(weight.max(0.0))
    };
    if let Some(fixed) = weights.iter().map(Pattern::as_constant).collect::<Option<Vec<_>>>() {
        let sums = running_sums(fixed.iter().map(|hap| weight_of(cx, hap)))?;
        return Ok(rand.select(join, choices, move |hap| Ok(landing(hap.value.to_f64()?, &sums))));
    }
    // Each event gathers the current weights behind its random number.
    let gathered = weights.iter().fold(rand, |so_far, weight| {
        let weight_of = weight_of.clone();
        so_far.pair(cx, Join::Outer, weight, Holds::Plain, move |cx, hap, weight| {
            cx.spend(hap.value.parts().len())?;
            hap.value = hap.value.with_part(&Value::Float(weight_of(cx, weight)?))?;
            Ok(true)
        })
    });
    Ok(gathered.select(join, choices, |hap| {
        let parts = hap.value.parts();
        Ok(landing(parts[0].to_f64()?, &running_sums(parts[1..].iter().map(Value::to_f64))?))
    }))
}

fn running_sums(weights: impl Iterator<Item = Result<f64>>) -> Result<Vec<f64>> {
    let mut sum = 0.0;
    let mut add = |weight| {
        sum += weight;
        sum
    };
    weights.map(|weight| weight.map(&mut add)).collect()
}

/// The choice whose share of the total weight a random number falls in. With no weight at all, there is none.
fn landing(rand: f64, sums: &[f64]) -> usize {
    let mark = rand * sums.last().unwrap_or(&0.0);
    sums.partition_point(|sum| *sum <= mark)
}
