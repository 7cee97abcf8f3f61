//! Speeding up, shifting, reversing and cutting time.

use strd_vm::{Context, Pattern, Ratio, Span};

use crate::parameter::{Count, Rate, Speed};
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
}

/// Queries a pattern as seen in a mirror that takes each time to `sum` less that time.
fn query_mirrored(
    source: &Pattern,
    sum: &Ratio,
    span: &Span,
    cx: &mut Context,
    out: &mut Vec<strd_vm::Hap>,
) -> strd_vm::Result<()> {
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
