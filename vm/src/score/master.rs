//! `master`: the level and filters of the whole mix, as a pattern that can be read at any instant.
//!
//! Its chain is applied to a continuous pattern. The first control therefore lends no rhythm to the others, and a
//! signal anywhere in the chain stays smooth.

use super::{Score, Track};
use crate::{Context, Controls, Fault, Flow, Hap, Holds, Key, Kind, Operand, Origin, Pattern, Problem, Ratio, Result};
use crate::{Span, Traits, Value};

/// The keys of the controls that the mix has: `gain`, `lpf`, `lpq`, `hpf` and `hpq`.
pub const MASTER_CONTROLS: [&str; 5] = ["gain", "cutoff", "resonance", "hcutoff", "hresonance"];
/// A mistake within this many cycles refuses the statement. A later one is reported when it is met.
const CYCLES_TRIED: i64 = 8;

/// A score of one track, whose value at each instant is the controls of the mix.
pub(super) fn build(cx: &mut Context, change: &Operand) -> Result<Score> {
    let traits = Traits::SILENT.holding(Holds::Controls).flowing(Flow::Signal);
    let untouched = Pattern::computed(traits, |span, cx, out| {
        cx.emit(out, || Hap::new(None, span.clone(), Value::Controls(Controls::default()), Origin::NONE))
    });
    let changed = cx.apply(change, &untouched.into()).map_err(|fault| fault.at(change.origin))?;
    let keys = MASTER_CONTROLS.map(Key::named);
    let pattern = super::finished(&Operand::new(changed, change.origin))?
        .map_events(Holds::Controls, move |_, hap| check(hap, &keys).map(|()| true));
    let score = Score::new(vec![Track::nameless(pattern, change.origin)]);

    let mut trial = cx.for_trial();
    trial.effort = 0.01;
    score.query(&Span { begin: Ratio::ZERO, end: Ratio::whole(CYCLES_TRIED) }, &mut trial, &mut Vec::new());
    trial.take_faults().into_iter().find(|fault| !fault.is_warning()).map_or(Ok(score), Err)
}

fn check(hap: &Hap, keys: &[Key]) -> Result<()> {
    let controls = hap.controls().ok_or_else(|| Fault::wrong_kind(Kind::Controls, &hap.value))?;
    controls.iter().try_for_each(|setting| match setting.value.as_f64() {
        _ if !keys.contains(&setting.key) => {
            Err(Fault::new(Problem::NotForMaster { key: setting.key.clone() }).at(setting.origin))
        }
        None => Err(Fault::wrong_kind(Kind::Number, &setting.value).at(setting.origin)),
        Some(_) => Ok(()),
    })
}
