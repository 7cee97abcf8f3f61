//! The controls of one event.
//!
//! They are a short list in the order in which they were set, in one allocation that is shared until it is written. A
//! chain of controls therefore copies each event once, not once for each control.

use std::borrow::Borrow;

use smallvec::SmallVec;
use triomphe::{Arc, UniqueArc};

use crate::{Fault, Key, Kind, Origin, Problem, Result, Value};

/// One control's value, and the place that it came from.
#[derive(Clone, Debug)]
pub struct Setting {
    pub key: Key,
    pub origin: Origin,
    pub value: Value,
}

#[derive(Clone, Debug, Default)]
pub struct Controls(Arc<Settings>);

type Settings = SmallVec<[Setting; 6]>;

impl Controls {
    #[inline]
    pub fn one(key: Key, value: Value, origin: Origin) -> Self {
        let mut settings = SmallVec::new();
        settings.push(Setting { key, origin, value });
        Self(Arc::new(settings))
    }

    /// Its own copy of the settings.
    #[inline(always)]
    fn edit(&mut self) -> &mut Settings {
        if !self.0.is_unique() {
            self.unshare();
        }
        Arc::get_mut(&mut self.0).expect("nothing else holds a fresh copy")
    }

    #[inline(never)]
    fn unshare(&mut self) {
        // Filled where it will live: cloning it whole would build it on the stack and move it twice.
        let mut copy = UniqueArc::new(Settings::new());
        for setting in self.0.iter() {
            copy.push(setting.clone());
        }
        self.0 = copy.shareable();
    }

    #[inline]
    pub fn setting(&self, key: impl Borrow<Key>) -> Option<&Setting> {
        self.0.iter().find(|each| each.key == *key.borrow())
    }

    #[inline]
    pub fn get(&self, key: impl Borrow<Key>) -> Option<&Value> {
        self.setting(key).map(|each| &each.value)
    }

    #[inline]
    pub fn get_mut(&mut self, key: impl Borrow<Key>) -> Option<&mut Setting> {
        let index = self.0.iter().position(|each| each.key == *key.borrow())?;
        Some(&mut self.edit()[index])
    }

    #[inline]
    pub fn set(&mut self, key: impl Borrow<Key>, value: Value, origin: Origin) {
        put(self.edit(), key.borrow(), value, origin);
    }

    /// Sets each control that `others` has.
    #[inline]
    pub(crate) fn set_all(&mut self, others: &Self) {
        let settings = self.edit();
        for other in others.iter() {
            put(settings, &other.key, other.value.clone(), other.origin);
        }
    }

    /// Sets a control to a value. `keys` are those that `a:b:c` fills. A value that is itself controls must have a plain
    /// value beside them, which is the one that is named.
    #[inline]
    pub(crate) fn set_named(&mut self, keys: &[Key], value: Value, origin: Origin) -> Result<()> {
        match value {
            Value::Parts(parts) if keys.len() > 1 => {
                keys.iter().zip(&*parts).for_each(|(key, part)| self.set(key, part.clone(), origin));
            }
            Value::Controls(controls) => {
                let plain = controls.setting(Key::VALUE).ok_or(Problem::NestedControls)?;
                let others = controls.iter().filter(|each| each.key != Key::VALUE);
                others.for_each(|each| self.set(&each.key, each.value.clone(), each.origin));
                self.set_named(keys, plain.value.clone(), plain.origin)?;
            }
            plain if plain.is_plain() => self.set(&keys[0], plain, origin),
            other => return Err(Fault::wrong_kind(Kind::Pattern, &other)),
        }
        Ok(())
    }

    pub fn remove(&mut self, key: impl Borrow<Key>) -> Option<Setting> {
        let index = self.0.iter().position(|each| each.key == *key.borrow())?;
        Some(self.edit().remove(index))
    }

    /// Keeps the controls whose keys pass the test.
    #[inline]
    pub fn retain(&mut self, stays: impl Fn(&Key) -> bool) {
        self.edit().retain(|each| stays(&each.key));
    }
}

#[inline(always)]
fn put(settings: &mut Settings, key: &Key, value: Value, origin: Origin) {
    match settings.iter_mut().find(|each| each.key == *key) {
        Some(setting) => {
            setting.value = value;
            setting.origin = origin;
        }
        None => settings.push(Setting { key: key.clone(), origin, value }),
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
}
