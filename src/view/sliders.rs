//! The row that shows the chosen slider.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use strd_lang::assist::Slider;
use strd_session::picture::screen::fit;

use super::{Key, Scene, put};

const TRACK_COLUMNS: usize = 20;
const LABEL_COLUMNS: usize = 24;

#[derive(Default)]
pub struct Sliders {
    chosen: usize,
}

impl Sliders {
    /// Chooses the next or the one before, going round at the ends.
    pub fn choose(&mut self, scene: &Scene, step: isize) {
        let count = scene.sliders.len().max(1);
        self.chosen = (self.chosen.min(count - 1) + count).saturating_add_signed(step) % count;
    }

    pub fn slide(&self, scene: &Scene, notches: f64) -> Option<Key> {
        Some(Key::Slide(self.chosen(scene)?.1.id.clone(), notches))
    }

    fn chosen<'a>(&self, scene: &'a Scene) -> Option<(usize, &'a Slider)> {
        let place = self.chosen.min(scene.sliders.len().checked_sub(1)?);
        Some((place, &scene.sliders[place]))
    }

    pub fn draw(&self, scene: &Scene, area: Rect, buffer: &mut Buffer) {
        let Some((place, slider)) = self.chosen(scene) else { return };
        let share = ((slider.value - slider.least) / (slider.most - slider.least)).clamp(0.0, 1.0);
        let before = (share * TRACK_COLUMNS as f64).round() as usize;
        let parts = [
            (
                format!("slider {}/{} {} ", place + 1, scene.sliders.len(), fit(&slider.label, LABEL_COLUMNS)),
                Style::new(),
            ),
            (format!("{}●{}", "━".repeat(before), "─".repeat(TRACK_COLUMNS - before)), Style::new().cyan()),
            (format!(" {}  ", slider.written(slider.value)), Style::new().bold()),
            ("- = move  [ ] choose".to_owned(), Style::new().dim()),
        ];
        parts.iter().fold(0, |x, (text, style)| put(buffer, area, (x, 0), text, *style));
    }
}
