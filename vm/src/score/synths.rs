//! A score's own synths, and how an event is given the one that it names.
//!
//! A query leaves `s reese` a plain word. The patch and its settings are added only on the way to the sound, from the
//! newest score, so an edit to a synth is heard from its next note.

use std::collections::BTreeMap;
use std::sync::Arc;

use strd_controls::patch::Patch;
use strd_controls::{Control, hz_of_note};

use crate::{Context, Controls, Hap, Key, Moving, Origin, Setting, Value};

/// By their names in lower case.
#[derive(Clone, Debug, Default)]
pub struct Synths(BTreeMap<String, (Arc<Patch>, Origin)>);

impl Synths {
    /// A later one replaces an earlier, but one from the shelf never replaces the user's.
    pub(super) fn add(&mut self, patch: Patch, origin: Origin) {
        if !patch.is_shelved || self.get(&patch.name).is_none() {
            self.0.insert(patch.name.to_lowercase(), (patch.into(), origin));
        }
    }

    /// The one with this name, in any case.
    pub fn get(&self, name: &str) -> Option<&Arc<Patch>> {
        self.0.get(&name.to_lowercase()).map(|(patch, _)| patch)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Patch> {
        self.0.values().map(|(patch, _)| &**patch)
    }

    /// Gives an event its synth, and gives that and its effects the controls that they read.
    pub fn equip(&self, hap: &mut Hap, cx: &mut Context) {
        let Value::Controls(controls) = &mut hap.value else { return };
        let name = controls.get(Key::S).filter(|_| !self.0.is_empty());
        if let Some((patch, origin)) = name.and_then(|name| self.0.get(&name.to_string().to_lowercase())) {
            for setting in settings(patch, controls) {
                controls.set(&setting.key, setting.value, setting.origin);
            }
            controls.set(Key::of(Control::PATCH), Value::Patch(patch.clone()), *origin);
        }
        for list in [Control::STAGES, Control::INSERTS] {
            if controls.stages(list).any(|stage| patch_of(stage).is_some()) {
                let stages = controls.stages(list).map(|stage| equipped(stage, controls, list, cx)).collect();
                if let Some(setting) = controls.get_mut(Key::of(list)) {
                    setting.value = Value::Parts(stages);
                }
            }
        }
    }
}

fn patch_of(stage: &Controls) -> Option<&Patch> {
    if let Value::Patch(patch) = stage.get(Key::of(Control::PATCH))? { Some(patch) } else { None }
}

fn equipped(stage: &Controls, note: &Controls, list: Control, cx: &mut Context) -> Value {
    let mut equipped = stage.clone();
    for Setting { key, value, origin } in patch_of(stage).map(|patch| settings(patch, note)).unwrap_or_default() {
        // An insert outlasts its notes, so it must be able to go from one's value to the next's.
        let value = match value.as_f64() {
            Some(number) if list == Control::INSERTS && !matches!(value, Value::Moving(_)) => {
                Value::Moving(Moving::new(cx, number, move |_, _| Ok(Some(number))))
            }
            _ => value,
        };
        equipped.set(key, value, origin);
    }
    Value::Controls(equipped)
}

/// Those of a note's controls that a patch reads, under the keys by which the engine finds them.
fn settings(patch: &Patch, note: &Controls) -> Vec<Setting> {
    let read = |(place, name): (usize, &String)| {
        let written = note.iter().find(|setting| setting.key.name() == name).cloned();
        let setting = written.or_else(|| frequency(note).filter(|_| name == Key::FREQ.name()))?;
        Some(Setting { key: Control::setting(place).into(), ..setting })
    };
    patch.settings.iter().enumerate().filter_map(read).collect()
}

fn frequency(note: &Controls) -> Option<Setting> {
    let setting = note.setting(Key::NOTE)?;
    let to_hz = |note: &Value| Value::float(hz_of_note(note.to_f64()?));
    let value = if let Value::Moving(moving) = &setting.value { moving.map(to_hz) } else { to_hz(&setting.value) };
    Some(Setting { value: value.ok()?, ..setting.clone() })
}
