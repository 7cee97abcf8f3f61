//! Chance. Every random number is a function of time, so a score plays the same each time.

use strd_vm::{Context, Pattern, Ratio, Result, Value, random};

use crate::parameter::Change;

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
