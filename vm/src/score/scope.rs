//! What belongs to one score rather than to the process: the control names that it makes up, and its limits on depth.
//!
//! Lambdas and patterned parameters run while a score is queried, in whichever context the caller has. So each pattern
//! of a finished score brings its scope along, unless that is the usual, empty one.

use std::collections::HashSet;
use std::sync::Arc;

use foldhash::fast::FixedState;
use strd_controls::Control;

use crate::{Context, Depths, Key, Limit, Pattern, Result, Traits, Word};

type Keys = HashSet<Key, FixedState>;

/// The names that `param` and `as` have made.
#[derive(Clone, Default)]
pub(crate) struct CustomKeys {
    /// By the statements that have finished.
    settled: Option<Arc<Keys>>,
    /// By the statement or the query that is running.
    recent: Keys,
}

impl CustomKeys {
    fn contains(&self, key: &Key) -> bool {
        self.recent.contains(key) || self.settled.as_ref().is_some_and(|settled| settled.contains(key))
    }

    fn len(&self) -> usize {
        self.recent.len() + self.settled.as_ref().map_or(0, |settled| settled.len())
    }

    pub(super) fn settle(&mut self) {
        if !self.recent.is_empty() {
            let recent = std::mem::take(&mut self.recent);
            Arc::make_mut(self.settled.get_or_insert_default()).extend(recent);
        }
    }

    #[inline]
    pub(super) fn forget_recent(&mut self) {
        if !self.recent.is_empty() {
            self.recent.clear();
        }
    }
}

impl Context {
    /// The key with exactly this name. One that is not standard counts towards the score's [`Limit::ControlNames`].
    pub fn make_key(&mut self, name: &Word) -> Result<Key> {
        let key = Key::for_word(name);
        if !self.knows_key(&key) {
            if Control::all().count() + self.custom_keys.len() >= Limit::ControlNames.most() {
                return Err(Limit::ControlNames.into());
            }
            self.custom_keys.recent.insert(key.clone());
        }
        Ok(key)
    }

    /// Whether the key is a standard one, or one that the running score has made.
    pub fn knows_key(&self, key: &Key) -> bool {
        !key.is_custom() || self.custom_keys.contains(key)
    }

    /// A fresh context in which to try out part of the score that is being built.
    pub(super) fn for_trial(&mut self) -> Self {
        self.custom_keys.settle();
        let mut trial = Self::new();
        trial.tempo = self.tempo.clone();
        trial.depths = self.depths;
        trial.custom_keys = self.custom_keys.clone();
        trial
    }
}

pub(super) struct Scope {
    keys: Option<Arc<Keys>>,
    depths: Depths,
}

impl Scope {
    /// Takes the scope of the score that has just been built out of the context.
    pub fn take(cx: &mut Context) -> Self {
        cx.custom_keys.settle();
        Self { keys: cx.custom_keys.settled.take(), depths: cx.depths }
    }

    /// Makes a pattern answer in this scope, whichever context asks.
    pub fn enclose(&self, pattern: &mut Pattern) {
        if self.keys.is_none() && self.depths == Depths::DEFAULT {
            return;
        }
        let (source, keys, depths) = (pattern.clone(), self.keys.clone(), self.depths);
        *pattern = Pattern::computed(Traits::like(pattern), move |span, cx, out| {
            let outer_keys = std::mem::replace(&mut cx.custom_keys.settled, keys.clone());
            let outer_depths = std::mem::replace(&mut cx.depths, depths);
            let result = source.query(span, cx, out);
            cx.custom_keys.settled = outer_keys;
            cx.depths = outer_depths;
            result
        });
    }
}
