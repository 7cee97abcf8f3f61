//! Changing a pattern only at some times.

use strd_vm::{Context, Flow, Join, Origin, Pattern, Ratio, Result, Traits, Value};

use crate::parameter::{Change, Count, CountOrNone, Patterned};
use crate::time::{iterate, ribbon};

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

    /// Changes the last of every few cycles, which is where a fill goes.
    ///
    /// example: s [bd sd] # lastOf 3 (fast 2) => s <[bd sd] [bd sd] [bd sd bd sd]>
    fn lastOf(
        cx, cycles: Count = "how many cycles from one change to the next", change: Change = "what to do", pat: Pattern
    ) -> Pattern {
        in_cycles(cx, &change, &pat, move |cycle| cycle.wrapped(cycles.0) == cycles.0 - 1)?
    }

    /// Changes a pattern several times over.
    ///
    /// example: n [0 1] # applyN 3 (add 2) => n [6 7]
    fn applyN(cx, times: CountOrNone = "how many times", change: Change = "what to do", pat: Pattern) -> Pattern {
        (0..times.0).try_fold(pat, |pat, _| change.of(cx, &pat))?
    }

    /// Changes a pattern while a condition is true.
    ///
    /// example: n [0 1] # when <0 1> (add 7) => n <[0 1] [7 8]>
    fn when(cx, condition: Patterned<bool> = "when to make the change", change: Change = "what to do", pat: Pattern) -> Pattern {
        match condition.as_constant() {
            Some(constant) if constant.value.is_true() => change.of(cx, &pat)?,
            Some(_) => pat,
            None => condition.switch(change.of(cx, &pat)?, pat),
        }
    }

    /// Changes the events that start in a part of each cycle, its two ends included.
    ///
    /// example: n [0 1 2 3] # within 0 1/4 (add 7) => n [7 8 2 3]
    fn within(
        cx,
        begin: Ratio = "where the part starts, from 0 to 1",
        end: Ratio = "where it ends, from 0 to 1",
        change: Change = "what to do",
        pat: Pattern,
    ) -> Pattern {
        let [inside, outside] = [true, false].map(|wanted| {
            let part = begin.clone()..=end.clone();
            pat.filter_times(move |_, hap| part.contains(&hap.whole_or_part().begin.fract()) == wanted)
        });
        Pattern::stack(vec![change.of(cx, &inside)?, outside])
    }

    /// Changes one part of the cycle, and the next part in the next cycle. Each cycle repeats until all have had a turn.
    ///
    /// example: n [0 1 2] # chunk 3 (add 7) => n <[7 1 2] [0 8 2] [0 1 9]>
    fn chunk | slowChunk | slowchunk (
        cx, parts: Count = "how many parts the cycle has", change: Change = "what to do", pat: Pattern
    ) -> Pattern, steps Kept {
        chunk(cx, parts, Ratio::ONE, &change, pat.repeat_cycles(&parts.ratio()))?
    }

    /// `chunk`, going through the parts backwards.
    ///
    /// example: n [0 1 2] # chunkBack 3 (add 7) => n <[7 1 2] [0 1 9] [0 8 2]>
    fn chunkBack | chunkback (
        cx, parts: Count = "how many parts the cycle has", change: Change = "what to do", pat: Pattern
    ) -> Pattern, steps Kept {
        chunk(cx, parts, -Ratio::ONE, &change, pat.repeat_cycles(&parts.ratio()))?
    }

    /// `chunk`, without repeating any cycle of the pattern.
    ///
    /// example: n <[0 1] [2 3]> # fastChunk 2 (add 7) => n <[7 1] [2 10]>
    fn fastChunk | fastchunk (
        cx, parts: Count = "how many parts the cycle has", change: Change = "what to do", pat: Pattern
    ) -> Pattern, steps Kept {
        chunk(cx, parts, Ratio::ONE, &change, pat)?
    }

    /// `chunk`, where the change works on a loop of just that part.
    ///
    /// example: n [0 1] # chunkInto 2 (fast 2) => n <[0 0 1@2] [0@2 1 1]>
    fn chunkInto | chunkinto (
        cx, parts: Count = "how many parts the cycle has", change: Change = "what to do", pat: Pattern
    ) -> Pattern {
        into(&turns(cx, parts, Ratio::ONE)?, change, pat)
    }

    /// `chunkInto`, going through the parts backwards from the last.
    ///
    /// example: n [0 1] # chunkBackInto 2 (fast 2) => n <[0@2 1 1] [0 0 1@2]>
    fn chunkBackInto | chunkbackinto (
        cx, parts: Count = "how many parts the cycle has", change: Change = "what to do", pat: Pattern
    ) -> Pattern {
        into(&turns(cx, parts, -Ratio::ONE)?.early(cx, &Ratio::ONE), change, pat)
    }

    /// Wherever a rhythm is true, loops that piece of the pattern and changes the loop.
    ///
    /// example: n [0 1 2 3] # into [1 0] (fast 2) => n [[0 1 0 1] [2 3]]
    fn into(_, pieces: Patterned<bool> = "which pieces to change", change: Change = "what to do", pat: Pattern) -> Pattern {
        into(&pieces, change, pat)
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

/// True for one part of the cycle, which moves on by one part each cycle in the given direction.
fn turns(cx: &mut Context, parts: Count, direction: Ratio) -> Result<Pattern> {
    let [on, off] = [true, false].map(|truth| Pattern::pure(Value::Bool(truth), Origin::NONE));
    let steps = (0..parts.0).map(|part| if part == 0 { &on } else { &off }.clone()).collect();
    Ok(iterate(&Pattern::sequence(cx, steps)?, parts, direction))
}

fn chunk(cx: &mut Context, parts: Count, direction: Ratio, change: &Change, pat: Pattern) -> Result<Pattern> {
    Ok(turns(cx, parts, direction)?.switch(change.of(cx, &pat)?, pat))
}

fn into(pieces: &Pattern, change: Change, pat: Pattern) -> Pattern {
    pieces.bind_as(Join::Inner, Traits::of([&pat]).flowing(Flow::Mixed), move |cx, piece| {
        if !piece.value.is_true() {
            return Ok(pat.clone());
        }
        let span = piece.whole_or_part();
        let looped = ribbon(cx, &pat, &span.begin, &span.length());
        change.of(cx, &looped)
    })
}
