//! Sequences that grow from rules. Each finds any step from its number alone, so no query depends on an earlier one.

mod automaton;
mod lsystem;
mod markov;
mod rules;

use strd_vm::{Context, Hap, Holds, Join, Operand, Origin, Pattern, Ratio, Result, Span, Traits, Value};

use crate::parameter::{At, Count, count};
use automaton::{FirstRow, History, RuleNumber};
use lsystem::Growth;
use markov::Chain;
use rules::Rules;

builtins! {
    group "generate";

    /// Grows a long sequence from short rules, so that it echoes itself without quite repeating: an L-system.
    ///
    /// It starts with the name of the first rule. In each generation, every step that has a rule is replaced by that
    /// rule's steps; rests and other steps stay. The result plays over as many cycles as it needs, and then loops.
    ///
    /// example: s (lsystem 8 4 (bd: [bd hh], hh: [bd])) => s [bd hh bd bd hh bd hh bd]
    /// example: n (lsystem 4 2 (0: [0 2], 2: [4 ~ 0])) => n {0 2 4 ~ 0}%4
    fn lsystem(
        cx,
        steps: Count = "how many steps to play in each cycle",
        generations: At<Ratio> = "how many times the rules are used",
        rules: At<Rules> = "what each step grows into",
    ) -> Pattern {
        let generations = count(cx, &generations.value.into(), generations.place, 0, "a whole number, at least 0")?;
        for_each_seed(cx, move |cx| {
            let growth = Growth::new(cx, &rules, generations).map_err(|fault| rules.place.blame(fault))?;
            Ok(stepping(steps, move |cx, step| growth.at(cx, step)))
        })?
    }

    /// Wanders by chance, with a rule for what may follow each step: a Markov chain.
    ///
    /// It starts with the name of the first rule. The more of a rule's bracket a choice fills, the likelier it is, so
    /// `[hh@3 sd]` and `(hh: 3, sd: 1)` both pick `hh` three times in four. A rest is a silent step, after which the
    /// same rule chooses again. `seed` gives another walk.
    ///
    /// example: s (markov 8 (bd: [hh@3 sd], hh: [bd hh sd ~], sd: [bd hh]))
    /// example: n (markov 4 (0: [2], 2: [4], 4: [0])) => n {0 2 4}%4
    fn markov(
        cx, steps: Count = "how many steps to play in each cycle", rules: At<Rules> = "what may follow each step"
    ) -> Pattern {
        let chain = Chain::new(cx, &rules).map_err(|fault| rules.place.blame(fault))?;
        stepping(steps, move |cx, step| chain.at(cx, step))
    }

    /// A rhythm of 1s and 0s that changes in each cycle, as every step answers to its two neighbours: a cellular
    /// automaton. Use it with `struct`, `mask` or `stitch`.
    ///
    /// Rule 30 is wild, 90 makes nested shapes, and 110 lies between. The first cycle is a rhythm, or a number of steps
    /// of which only the first sounds.
    ///
    /// example: s hh # struct (automaton 30 16)
    /// example: automaton 90 [1 0 0 0 0 0] # ribbon 0 3 => <[1 0 0 0 0 0] [0 1 0 0 0 1] [0 0 1 0 1 0]>
    /// example: s bd # struct (automaton 170 [x ~ ~ x]) => s bd # struct ([x ~ ~ x] # iter 4)
    fn automaton(
        cx, rule: RuleNumber = "the number of the rule", start: At<FirstRow> = "the first cycle"
    ) -> Pattern {
        for_each_seed(cx, move |cx| {
            let row = start.cells(cx, start.place).map_err(|fault| start.place.blame(fault))?;
            let (history, origin) = (History::new(cx, rule, &row)?, start.place.origin);
            Ok(stepping(Count(row.len()), move |_, step| {
                Ok(Some(Operand::new(i64::from(history.is_alive(step)).into(), origin)))
            }))
        })?
    }
}

/// Answers a query with equal steps, numbered from the start of cycle 0. `value_at` gives `None` for a rest.
pub(crate) fn query_steps(
    steps: Count,
    span: &Span,
    cx: &mut Context,
    out: &mut Vec<Hap>,
    value_at: impl Fn(&mut Context, &Ratio) -> Result<Option<Operand>>,
) -> Result<()> {
    let steps = steps.ratio();
    let outward = |span: &Span| span.map(|time| time / &steps);
    span.map(|time| time * &steps).each_cycle(cx, |cx, step, piece| {
        cx.spend_on(step)?;
        let Some(Operand { value, origin, .. }) = value_at(cx, step)? else { return Ok(()) };
        cx.emit(out, || Hap::new(Some(outward(&Span::cycle(step.clone()))), outward(piece), value, origin))
    })
}

fn stepping(
    steps: Count,
    value_at: impl Fn(&mut Context, &Ratio) -> Result<Option<Operand>> + Send + Sync + 'static,
) -> Pattern {
    let traits = Traits::SILENT.holding(Holds::Plain).with_steps(Some(steps.ratio()));
    Pattern::computed(traits, move |span, cx, out| query_steps(steps, span, cx, out, &value_at))
}

/// Builds a pattern now, so that mistakes are found at once, and again for any other seed that it is queried with.
fn for_each_seed(
    cx: &mut Context,
    build: impl Fn(&mut Context) -> Result<Pattern> + Send + Sync + 'static,
) -> Result<Pattern> {
    let (usual, usual_seed) = (build(cx)?, cx.seed);
    let traits = usual.traits().clone();
    let seeds = Pattern::computed(Traits::SILENT.holding(Holds::Plain), |span, cx, out| {
        let seed = Value::Float(cx.seed);
        cx.emit(out, || Hap::new(Some(span.clone()), span.clone(), seed, Origin::NONE))
    });
    let first = usual.clone();
    let reseeded =
        seeds.bind(cx, Join::Inner, move |cx, _| if cx.seed == usual_seed { Ok(first.clone()) } else { build(cx) });
    Ok(Pattern::computed(traits, move |span, cx, out| {
        if cx.seed == usual_seed { &usual } else { &reseeded }.query(span, cx, out)
    }))
}
