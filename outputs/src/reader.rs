//! An event's numbers, kept within what an output has room for.

use strd_controls::{Control, Datum, Range, Values};
use strd_scheduler::{Notice, Notices};
use strd_vm::{Key, Medium};

const ONLY_BUILT_IN: &str =
    "Only the built-in sound moves a value during a note. Other outputs are sent the value at which the note starts.";

/// Reads the numbers of an event for one medium, and tells of those that are out of its range.
pub struct Reader<'a, 'b> {
    pub values: &'a Values,
    pub medium: Medium,
    pub notices: &'b mut Notices,
}

impl<'a, 'b> Reader<'a, 'b> {
    pub fn new(values: &'a Values, medium: Medium, notices: &'b mut Notices) -> Self {
        if values.settings().iter().any(|setting| matches!(setting.datum, Datum::Moving(_))) {
            notices.once(Notice::Remark(ONLY_BUILT_IN.to_owned()));
        }
        Self { values, medium, notices }
    }

    pub fn clamp(&mut self, control: Control, found: f64, least: f64, most: f64) -> f64 {
        let used = found.clamp(least, most);
        if (used - found).abs() > 1e-9 {
            self.notices.once(Notice::Clamped { key: Key::from(control), medium: self.medium, found, used });
        }
        used
    }

    pub fn within(&mut self, control: Control, least: f64, most: f64) -> Option<f64> {
        let found = self.values.unclamped(control)?;
        Some(self.clamp(control, found, least, most))
    }

    /// A number within its control's own limits.
    pub fn number(&mut self, control: Control) -> Option<f64> {
        let Range { least, most } = control.row().limits;
        self.within(control, least, most)
    }
}
