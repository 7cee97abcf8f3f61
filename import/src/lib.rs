//! Translates Strudel's JavaScript and Tidal's Haskell into strd.
//!
//! # Invariants
//! - The text is read and never run, so a stranger's song can do nothing.
//! - What cannot be translated is kept as a comment, and costs as little as it can: a step, a layer or a statement.
//! - Whatever is left out or changes its meaning gets a [`Remark`]. Remarks are data, and `strd_lang` words them.
//! - Comments and strings stay text. Nothing in them can become code.
//! - Depth and work are bounded, so no text can overflow the stack or hang the translator.

mod code;
mod comment;
mod draft;
mod link;
mod notation;
mod remark;
mod scope;
mod strudel;
mod table;
mod tidal;
mod write;

pub use comment::commented_out;
pub use draft::{Piece, Translation};
pub use link::{BadLink, shared_code};
pub use remark::{Concern, Difference, Obstacle, Remark};
use strd_vm::Library;
pub use strudel::is_drawing;
pub use tidal::{is_transition as is_tidal_transition, renamed as tidal_renamed};

/// How deep calls, lists and functions may nest, and how many operators one of Tidal's expressions may have.
pub const MAX_DEPTH: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Strudel,
    Tidal,
}

impl Language {
    /// For a text whose file has no telling name.
    pub fn guess(text: &str) -> Self {
        let count = |signs: &[&str]| signs.iter().map(|sign| text.matches(sign).count()).sum::<usize>();
        let is_tidal = count(&[" $ ", " # ", "\n-- ", "s \"", "sound \""]) > count(&["(\"", "('", ").", "$:", "=>"]);
        if is_tidal { Self::Tidal } else { Self::Strudel }
    }
}

/// `defined` has the names that a score around the text has already defined.
pub fn translate(text: &str, language: Language, library: &'static Library, defined: &[&str]) -> Translation {
    let scope = scope::Scope::new(library, text, defined);
    match language {
        Language::Strudel => strudel::translate(text, scope),
        Language::Tidal => tidal::translate(text, scope),
    }
}
