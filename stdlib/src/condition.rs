//! Changing a pattern only at some times.

use strd_vm::{Context, Pattern, Ratio, Result};

use crate::parameter::{Change, Count};

builtins! {
    group "condition";

    /// Changes a pattern by a function, or by whichever of a pattern of functions is current.
    ///
    /// example: s [bd sd] # apply <(rev) (fast 2)> => s <[sd bd] [bd sd bd sd]>
    fn apply(cx, change: Change = "what to do", pat: Pattern) -> Pattern {
        change.of(cx, &pat)?
    }

    /// Changes the first of every few cycles.
    ///
    /// example: s [bd sd] # every 3 rev => s <[sd bd] [bd sd] [bd sd]>
    fn every | firstOf (
        cx, cycles: Count = "how many cycles from one change to the next", change: Change = "what to do", pat: Pattern
    ) -> Pattern {
        in_cycles(cx, &change, &pat, move |cycle| cycle.wrapped(cycles.0) == 0)?
    }
}

/// Changes the cycles whose numbers pass a test.
pub(crate) fn in_cycles(
    cx: &mut Context,
    change: &Change,
    pat: &Pattern,
    is_changed: impl Fn(&Ratio) -> bool + Send + Sync + 'static,
) -> Result<Pattern> {
    Ok(Pattern::by_cycle(vec![pat.clone(), change.of(cx, pat)?], move |cycle, _| is_changed(cycle).into()))
}
