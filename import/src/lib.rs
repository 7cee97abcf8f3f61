//! Translates Strudel's JavaScript, Tidal's Haskell and Sonic Pi's Ruby into strd: a song with [`translate`], and one
//! statement of a score with [`Line`] and [`SonicPi`].
//!
//! # Invariants
//! - Each language has one table of names and one writer, so a song and a line come out alike.
//! - The text is read and never run, so a stranger's song can do nothing.
//! - What cannot be translated is kept as a comment, and costs as little as it can: a step, a layer or a statement.
//! - Whatever is left out or changes its meaning gets a [`Remark`]. Remarks are data, and `strd_lang` words them.
//! - Comments and strings stay text. Nothing in them can become code.
//! - Depth and work are bounded, so no text can hang the translator or overflow a stack of 1 MB.

mod code;
mod comment;
mod draft;
mod line;
mod link;
mod names;
mod notation;
mod remark;
mod scope;
mod sonic_pi;
mod strudel;
mod table;
mod text;
mod tidal;
mod write;

pub use comment::commented_out;
pub use draft::{Piece, Translation};
pub use line::{Habit, Line, Rewrite, near};
pub use link::{BadLink, shared_code};
pub use names::Names;
pub use remark::{Concern, Difference, Obstacle, Remark};
pub use sonic_pi::SonicPi;
use strd_vm::Library;
pub use strudel::is_drawing;
pub use text::{span_in, words};
pub use tidal::{is_transition as is_tidal_transition, renamed as tidal_renamed};

/// How deep calls, lists and functions may nest, and how many operators one of Tidal's expressions may have.
/// WebAssembly's stack is small and cannot grow.
pub const MAX_DEPTH: usize = if cfg!(target_arch = "wasm32") { 100 } else { 200 };

/// Whether this build has the `javascript` feature. Without it, a song from Strudel is left out whole.
pub const READS_JAVASCRIPT: bool = cfg!(feature = "javascript");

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

/// Whether a text that looks like Tidal has something in it that only strd can mean, such as `s bd` or `# fast 2`.
pub fn is_tidal_with_strd(text: &str, library: &'static Library) -> bool {
    tidal::has_strd(text, &scope::Scope::new(library, text, &[]))
}

/// `defined` has the names that a score around the text has already defined.
pub fn translate(text: &str, language: Language, library: &'static Library, defined: &[&str]) -> Translation {
    let scope = scope::Scope::new(library, text, defined);
    match language {
        Language::Strudel => strudel::translate(text, scope),
        Language::Tidal => tidal::translate(text, scope),
    }
}
