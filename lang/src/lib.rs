//! Turns a score's text into bytecode, evaluates it, and explains whatever goes wrong.
//!
//! # Invariants
//! - A mistake costs only its own statement, so that one slip never silences a whole score.
//! - Every mistake, from whichever stage, becomes one [`Diagnostic`] with a place, and is worded in `wording`.
//! - Notation always means the library's functions. No `let` can change what `*` or `|+` does.
//! - Compiling takes time in proportion to the text, and no depth or length of text can overflow the stack.
//! - Nothing here touches files, clocks, threads or devices. The library, sounds and used files are handed in.

pub mod assist;
pub mod codes;
mod compat;
mod compile;
mod diagnostic;
mod disassemble;
mod draw;
mod format;
mod frontend;
mod habits;
mod import;
mod kinds;
mod lesson;
mod lint;
mod rehearse;
mod repair;
mod reread;
mod scala;
mod session;
mod shelf;
mod source;
mod suggest;
pub mod synonyms;
mod trial;
mod typed;
mod uses;
mod wording;

pub use compat::*;
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity, merge};
pub use draw::{Colour, Drawing, USUAL_WIDTH, harmless, wrapped};
pub use format::format;
pub use frontend::{Compiled, Evaluated, Frontend, UsedNames};
pub use habits::{pasted_code, pasted_song};
pub use import::{Imported, import};
pub use lesson::{Lesson, Setting};
pub use rehearse::{Absence, EVERYDAY_NAMES, Purpose, REHEARSED_CYCLES, Sounds};
pub use repair::{repair, repair_for};
pub use session::{TypedScore, is_expression, is_unfinished, track_texts, with_paths};
pub use shelf::{SHELF, Shelved};
pub use source::{Place, Source, line_end};
pub use strd_grammar::Span;
pub use strd_import::{BadLink, Language, shared_code};
pub use typed::point_into;
pub use uses::{Loader, Location, NoFiles, NoFolder, NotText, UnreadSound, Unreadable};
pub use wording::outputs::why_unreachable;
pub use wording::sections::no_such_section;

/// The longest text that is read as a score.
pub const MAX_SCORE_BYTES: usize = 5 << 20;

/// How many diagnostics are kept for one score.
pub const MAX_DIAGNOSTICS: usize = 100;

/// Without it, the linker leaves out all that only lints, repairs and translations use.
const GIVES_ADVICE: bool = cfg!(feature = "advice");
