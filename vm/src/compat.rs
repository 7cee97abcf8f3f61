//! What the first release made public, and nothing here uses any more.

use strd_controls::Control;

use crate::{Key, Result, Word};

impl Key {
    /// A small number for tables, different for each standard control. All other keys share the one after those.
    #[deprecated(note = "use `Key::control`, or the key itself in a `HashMap`")]
    pub fn index(&self) -> usize {
        self.control().map_or_else(|| Control::all().count(), Control::index)
    }

    #[deprecated(note = "use `Key::for_word`, or `Context::make_key` in a standard function")]
    pub fn custom(name: Word) -> Result<Self> {
        Ok(Self::for_word(&name))
    }

    #[deprecated(
        note = "every name has a key: use `Key::for_word`, and `Context::knows_key` to ask if a score made it"
    )]
    pub fn existing(name: Word) -> Option<Self> {
        Some(Self::for_word(&name))
    }
}
