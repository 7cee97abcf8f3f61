//! The controls of one event.
//!
//! They are a short list in the order in which they were set, in one allocation that is shared until it is written. A
//! chain of controls therefore copies each event once, not once for each control.

use smallvec::SmallVec;
use triomphe::Arc;

use crate::{Fault, Key, Kind, Origin, Problem, Result, Value};

/// One control's value, and the place that it came from.
#[derive(Clone, Debug)]
pub struct Setting {
    pub key: Key,
    pub origin: Origin,
    pub value: Value,
}

#[derive(Clone, Debug, Default)]
pub struct Controls(Arc<SmallVec<[Setting; 6]>>);

impl Controls {
    #[inline]
    pub fn one(key: Key, value: Value, origin: Origin) -> Self {
        let mut settings = SmallVec::new();
        settings.push(Setting { key, origin, value });
        Self(Arc::new(settings))
    }

    #[inline]
    pub fn setting(&self, key: Key) -> Option<&Setting> {
        self.0.iter().find(|each| each.key == key)
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<&Value> {
        self.setting(key).map(|each| &each.value)
    }

    #[inline]
    pub fn get_mut(&mut self, key: Key) -> Option<&mut Setting> {
        let index = self.0.iter().position(|each| each.key == key)?;
        Some(&mut Arc::make_mut(&mut self.0)[index])
    }

    #[inline]
    pub fn set(&mut self, key: Key, value: Value, origin: Origin) {
        let settings = Arc::make_mut(&mut self.0);
        match settings.iter_mut().find(|each| each.key == key) {
            Some(setting) => (setting.value, setting.origin) = (value, origin),
            None => settings.push(Setting { key, origin, value }),
        }
    }

    pub fn remove(&mut self, key: Key) -> Option<Setting> {
        let index = self.0.iter().position(|each| each.key == key)?;
        Some(Arc::make_mut(&mut self.0).remove(index))
    }
}

impl std::ops::Deref for Controls {
    type Target = [Setting];

    #[inline]
    fn deref(&self) -> &[Setting] {
        &self.0
    }
}

impl Value {
    /// Its controls, to be changed. A plain value first becomes controls, under the key `value`.
    #[inline]
    pub fn controls_mut(&mut self, origin: Origin) -> Result<&mut Controls> {
        if self.is_plain() {
            *self = Self::Controls(Controls::one(Key::VALUE, std::mem::take(self), origin));
        }
        match self {
            Self::Controls(controls) => Ok(controls),
            Self::Function(_) => Err(Problem::Unfinished { function: self.clone() }.into()),
            _ => Err(Fault::wrong_kind(Kind::Controls, self)),
        }
    }

    /// Makes it the value of a control. `keys` are those that `a:b:c` fills. Among controls, it is the plain value
    /// beside them that is named.
    pub fn name_as(&mut self, keys: &[Key], origin: Origin) -> Result<()> {
        let (mut controls, plain, origin) = match std::mem::take(self) {
            Self::Controls(mut controls) => {
                let plain = controls.remove(Key::VALUE).ok_or(Problem::NestedControls)?;
                (controls, plain.value, plain.origin)
            }
            plain if plain.is_plain() => (Controls::default(), plain, origin),
            other => return Err(Fault::wrong_kind(Kind::Pattern, &other)),
        };
        match (keys, plain) {
            ([_, _, ..], Self::Parts(parts)) => {
                keys.iter().zip(&*parts).for_each(|(key, part)| controls.set(*key, part.clone(), origin));
            }
            (_, plain) => controls.set(keys[0], plain, origin),
        }
        *self = Self::Controls(controls);
        Ok(())
    }
}
