//! `master`: the level and effects of the whole mix, as a pattern that can be read at any instant.

use strd_controls::Control;

use super::stages::is_effect;
use super::{Score, Track};
use crate::{
    Context, Controls, Fault, Hap, Holds, Key, Kind, Operand, Origin, Pattern, Problem, Ratio, Result, Span, Value,
};

/// The keys of the controls that the mix always has, and that come after its other effects: `gain`, `lpf`, `lpq`, `hpf` and `hpq`.
pub const MASTER_CONTROLS: [&str; 5] = ["gain", "cutoff", "resonance", "hcutoff", "hresonance"];
/// A mistake within this many cycles refuses the statement. A later one is reported when it is met.
const CYCLES_TRIED: i64 = 8;

/// A score of one track, whose value at each instant is the controls of the mix.
pub(super) fn build(cx: &mut Context, change: &Operand) -> Result<Score> {
    let pattern = match &change.value {
        Value::List(stages) => in_stages(cx, stages, change.origin)?,
        _ if Pattern::of_wave_function(cx, change).is_ok() => in_stages(cx, change.items(), change.origin)?,
        _ => Pattern::stage(cx, change)?,
    };
    let pattern = pattern.map_events(Holds::Controls, |_, hap| check(hap).map(|()| true));
    let score = Score::new(vec![Track::nameless(pattern, change.origin)]);

    let mut trial = cx.for_trial();
    trial.effort = 0.01;
    score.query(&Span { begin: Ratio::ZERO, end: Ratio::whole(CYCLES_TRIED) }, &mut trial, &mut Vec::new());
    trial.take_faults().into_iter().find(|fault| !fault.is_warning()).map_or(Ok(score), Err)
}

fn in_stages(cx: &mut Context, stages: &[Operand], origin: Origin) -> Result<Pattern> {
    let untouched = Pattern::unbroken(cx, &Operand::new(Value::Controls(Controls::default()), origin))?;
    stages.iter().try_fold(untouched, |mix, stage| Ok(mix.with_insert(Pattern::stage(cx, stage)?)))
}

fn check(hap: &Hap) -> Result<()> {
    let controls = hap.controls().ok_or_else(|| Fault::wrong_kind(Kind::Controls, &hap.value))?;
    controls.iter().try_for_each(|setting| match setting.value.as_f64() {
        _ if setting.key == Key::from(Control::INSERTS) => Ok(()),
        _ if !is_effect(&setting.key) => {
            Err(Fault::new(Problem::NotForMaster { key: setting.key.clone() }).at(setting.origin))
        }
        None if MASTER_CONTROLS.contains(&setting.key.name()) => {
            Err(Fault::wrong_kind(Kind::Number, &setting.value).at(setting.origin))
        }
        _ => Ok(()),
    })
}
