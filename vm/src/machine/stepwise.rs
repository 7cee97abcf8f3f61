//! The join for functions that count steps: `take [1 2]` plays one step and then two, in a cycle of three.

use crate::pattern::Cache;
use crate::{Context, Hap, Join, Pattern, Ratio, Result, Span, Traits, cost};

pub(super) fn join(
    cx: &mut Context,
    values: Pattern,
    inner: Traits,
    build: impl Fn(&mut Context, &Hap) -> Result<Pattern> + Send + Sync + 'static,
) -> Pattern {
    let traits = Join::Inner.traits(&values, &inner);
    let owner = Cache::new_owner();
    let layout = move |cx: &mut Context, cycle: &Ratio| {
        let (mut events, mut built) = (Vec::new(), Vec::new());
        cx.pinned(|cx| values.query(&Span::cycle(cycle.clone()), cx, &mut events))?;
        for event in events {
            match Cache::get_or_build(cx, owner, &event.value, |cx| build(cx, &event)) {
                Ok(pattern) => built.push((event.part, pattern)),
                Err(fault) => cx.survive(fault.at(event.origin))?,
            }
        }
        side_by_side(cx, cycle, &built)
    };
    let steps = cx.trial(|cx| layout(cx, &Ratio::ZERO)).and_then(|first| first.steps().cloned());
    Pattern::computed(traits.with_steps(steps), move |span, cx, out| {
        span.each_cycle(cx, |cx, cycle, piece| layout(cx, cycle)?.query(piece, cx, out))
    })
}

/// Cuts the cycle wherever a pattern starts or ends, and gives each slice as many steps as its patterns have. A slice
/// with no step count gets the average.
fn side_by_side(cx: &mut Context, cycle: &Ratio, patterns: &[(Span, Pattern)]) -> Result<Pattern> {
    let whole = Span::cycle(cycle.clone());
    let spans = patterns.iter().map(|(span, _)| span).chain([&whole]);
    let mut edges: Vec<_> = spans.flat_map(|span| [span.begin.clone(), span.end.clone()]).collect();
    edges.sort();
    edges.dedup();
    cx.spend(edges.len() * (cost::BUILD + patterns.len()))?;
    let slice = |begin: &Ratio| {
        let sounding = patterns.iter().filter(|(span, _)| span.begin <= *begin && *begin < span.end);
        Pattern::stack(sounding.map(|(_, pattern)| pattern.clone()).collect())
    };
    let slices: Vec<_> = edges[..edges.len() - 1].iter().map(slice).collect();
    if let [only] = &slices[..] {
        return Ok(only.clone());
    }
    let counts: Vec<_> = slices.iter().filter_map(Pattern::steps).collect();
    let sum = counts.iter().try_fold(Ratio::ZERO, |sum, count| (sum + *count).checked())?;
    let average = if counts.is_empty() { Ratio::ONE } else { sum / Ratio::from(counts.len()) };
    Pattern::weighted(cx, slices.into_iter().map(|slice| (slice.steps().unwrap_or(&average).clone(), slice)).collect())
}
