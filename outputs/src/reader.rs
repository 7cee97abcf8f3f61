//! An event's numbers, kept within what an output has room for.

use strd_controls::{Control, Range, Values};
use strd_scheduler::{Notice, Notices};
use strd_vm::{Key, Medium};

/// Reads the numbers of an event for one medium, and tells of those that are out of its range.
pub struct Reader<'a, 'b> {
    pub values: &'a Values,
    pub medium: Medium,
    pub notices: &'b mut Notices,
}

impl Reader<'_, '_> {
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
