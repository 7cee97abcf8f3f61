//! What the prompt, the stage view and editors show about a text that is being written, whether or not it has mistakes.

mod around;
mod call;
mod colours;
mod complete;
mod names;
mod rename;
mod sliders;
mod spotlight;

pub use around::{nameless_tracks, patterns_at, statement_at};
pub use call::{Call, call_at};
pub use colours::{Hue, colours, matching_bracket};
pub use complete::{Completion, complete};
pub use names::{Name, Role, names, needed_by, synths};
pub use rename::{Refusal, name_at, rename};
pub use sliders::{Slider, sliders};
pub use spotlight::Spotlight;
