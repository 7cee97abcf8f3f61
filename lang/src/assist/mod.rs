//! What the prompt, the stage view and editors show about a text that is being written, whether or not it has mistakes.

mod call;
mod colours;
mod complete;
mod spotlight;

pub use call::{Call, call_at};
pub use colours::{Hue, colours, matching_bracket};
pub use complete::{Completion, complete};
pub use spotlight::Spotlight;
