//! Stages: groups of effects that a sound passes through in order.
//!
//! An event carries its stages as the parts of one control, each part being the controls of a stage.

use strd_controls::Control;

use crate::{Alignment, Context, Controls, Fault, Flow, Hap, Holds, Key, Kind, Moving, Operand, Origin, Pattern};
use crate::{Problem, Result, Traits, Value};

/// The most stages of one note's `fx`, or of one track's `insert` and `send`s.
pub const MOST_STAGES: usize = 32;

impl Pattern {
    /// What a chain of controls is at each instant. The first control lends no rhythm to the others, so a signal
    /// anywhere in the chain stays smooth.
    pub fn unbroken(cx: &mut Context, change: &Operand) -> Result<Self> {
        let traits = Traits::SILENT.holding(Holds::Controls).flowing(Flow::Signal);
        let untouched = Self::computed(traits, |span, cx, out| {
            cx.emit(out, || Hap::new(None, span.clone(), Value::Controls(Controls::default()), Origin::NONE))
        });
        let changed = cx.apply(change, &untouched.into()).map_err(|fault| fault.at(change.origin))?;
        super::finished(&Operand::new(changed, change.origin))
    }

    /// Gives each note one more stage of its own.
    pub fn with_stage(&self, cx: &mut Context, stage: &Self) -> Self {
        self.align(cx, Alignment::In, stage, Holds::Controls, |_, hap, stage| append(hap, Control::STAGES, stage))
    }

    /// Gives each note's track one more stage, every value of which goes on following `stage`.
    pub fn with_insert(&self, stage: Self) -> Self {
        self.map_events(Holds::Controls, move |cx, hap| {
            let span = hap.whole_or_part().clone();
            let Some(mut first) = stage.latest_at(cx, &span.begin)? else { return Ok(true) };
            if let Value::Controls(controls) = &mut first.value {
                for setting in Vec::from_iter(controls.iter().cloned()) {
                    let moves = setting.key.control().is_some_and(|control| control.row().moves);
                    let Some(onset) = setting.value.as_f64().filter(|_| moves) else { continue };
                    let (stage, span, key) = (stage.clone(), span.clone(), setting.key.clone());
                    let moving = Moving::new(cx, onset, move |cx, moment| {
                        let read = stage.at(cx, &span.after(moment.along))?;
                        Ok(read.and_then(|hap| hap.controls()?.get(&key)?.as_f64()))
                    });
                    controls.set(&setting.key, Value::Moving(moving), setting.origin);
                }
            }
            append(hap, Control::INSERTS, &first)
        })
    }
}

fn append(hap: &mut Hap, list: Control, stage: &Hap) -> Result<bool> {
    let controls = stage.controls().ok_or_else(|| Fault::wrong_kind(Kind::Controls, &stage.value).at(stage.origin))?;
    if let Some(setting) = controls.iter().find(|setting| !is_effect(&setting.key)) {
        return Err(Fault::new(Problem::NotAnEffect { key: setting.key.clone() }).at(setting.origin));
    }
    let (own, key) = (hap.controls_mut()?, Key::from(list));
    let earlier = own.get(&key).map_or(&[][..], Value::parts);
    if earlier.len() >= MOST_STAGES {
        return Err(Fault::new(Problem::TooManyStages).at(stage.origin));
    }
    let stages = Value::Parts(earlier.iter().chain([&stage.value]).cloned().collect());
    own.set(key, stages, stage.origin);
    Ok(true)
}

pub(super) fn is_effect(key: &Key) -> bool {
    key.control().is_some_and(|control| control.row().is_effect)
}

impl Controls {
    /// The stages that `list` holds, in order.
    pub fn stages(&self, list: Control) -> impl Iterator<Item = &Self> {
        let parts = self.get(Key::from(list)).map_or(&[][..], Value::parts);
        parts.iter().filter_map(|part| if let Value::Controls(stage) = part { Some(stage) } else { None })
    }
}
