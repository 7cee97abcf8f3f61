//! Reads a score's `master` at short intervals, for the outputs to glide between.

use strd_controls::Values;
use strd_vm::{Context, Hap, Ratio, Score, Span};

use crate::clock::Clock;
use crate::values::values_of;

/// A signal is read at least this often, in seconds.
const INTERVAL: f64 = 0.004;
/// Steps that come thicker than this in one interval cannot be told apart.
const MOST_STEPS: usize = 4;

/// Tells each setting in `window` and its second, in order. A rest or a fault gives none.
pub fn read(
    master: Option<&Score>,
    window: &Span,
    clock: &Clock,
    context: &mut Context,
    mut tell: impl FnMut(f64, Option<&Values>),
) {
    let seconds = |cycle: &Ratio| clock.seconds_at(cycle.to_f64());
    let Some(master) = master else { return tell(seconds(&window.begin), Some(&Values::new())) };
    let count =
        (((seconds(&window.end) - seconds(&window.begin)) / INTERVAL).ceil() as u64).next_power_of_two().min(256);
    let interval = (&window.end - &window.begin) / Ratio::whole(count as i64);
    context.effort /= count as f64;
    let mut begin = window.begin.clone();
    let mut haps = Vec::<Hap>::new();
    for _ in 0..count {
        let span = Span { end: (&begin + &interval).reduced(), begin };
        master.query(&span, context, &mut haps);
        haps.sort_by(|a, b| a.part.begin.cmp(&b.part.begin));
        if haps.first().is_none_or(|first| first.part.begin != span.begin) {
            tell(seconds(&span.begin), None);
        }
        for hap in haps.drain(..).take(MOST_STEPS) {
            tell(seconds(&hap.part.begin), values_of(&hap).as_ref());
        }
        begin = span.end;
    }
}
