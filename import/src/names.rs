//! What a score has defined above the statement that is being rewritten.

use std::collections::HashMap;

/// The `let`s of a score so far.
#[derive(Default)]
pub struct Names {
    lets: HashMap<String, Definition>,
}

struct Definition {
    /// The whole `let`.
    text: String,
    is_function: bool,
}

impl Names {
    /// `text` is the whole `let`.
    pub fn define(&mut self, name: &str, text: &str, is_function: bool) {
        self.lets.insert(name.to_owned(), Definition { text: text.to_owned(), is_function });
    }

    pub fn contains(&self, name: &str) -> bool {
        self.lets.contains_key(name)
    }

    pub(crate) fn is_function(&self, name: &str) -> bool {
        self.lets.get(name).is_some_and(|definition| definition.is_function)
    }

    /// Whether the score has this very `let`, however it is laid out.
    pub(crate) fn has_let(&self, name: &str, text: &str) -> bool {
        let squeezed = |text: &str| text.replace(char::is_whitespace, "");
        self.lets.get(name).is_some_and(|definition| squeezed(&definition.text) == squeezed(text))
    }
}
