//! Keeps what a word was read as, such as a chord, so that each event need not parse it again.

use std::any::{Any, TypeId};
use std::collections::HashMap;

use foldhash::fast::FixedState;

use crate::{Context, Result, Word};

/// The memo starts afresh when it holds this many words.
const MOST_WORDS: usize = 1_024;
/// A longer word is read each time, and pays a step of work for each byte.
const LONGEST_WORD: usize = 64;

pub(crate) type Memo = HashMap<(TypeId, Word), Box<dyn Any + Send>, FixedState>;

impl Context {
    /// What `read` makes of a word. It must be the only way in which a word becomes a `T`.
    pub fn read_word<T: Copy + Send + 'static>(&mut self, word: &Word, read: fn(&str) -> Result<T>) -> Result<T> {
        let key = (TypeId::of::<T>(), word.clone());
        if let Some(known) = self.memo.get(&key).and_then(|known| known.downcast_ref()) {
            return Ok(*known);
        }
        let text = word.as_str();
        if text.len() > LONGEST_WORD {
            self.spend(text.len())?;
            return read(text);
        }
        let meaning = read(text)?;
        if self.memo.len() >= MOST_WORDS {
            self.memo.clear();
        }
        self.memo.insert(key, Box::new(meaning));
        Ok(meaning)
    }
}
