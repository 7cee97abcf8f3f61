//! Moving a slider, which is an edit of one number.

use strd_lang::TypedScore;
use strd_lang::assist::{self, Slider};

use super::Session;
use super::edit::Edit;
use super::history::{Form, Version};
use super::player::Player;
use super::update::Cause;

/// A slider that stands elsewhere than its document says.
pub(super) struct Slid {
    id: String,
    written: f64,
    value: f64,
}

impl<P: Player> Session<P> {
    /// The sliders of the score that is playing, with their places in [`Self::text`].
    pub fn sliders(&self) -> Vec<Slider> {
        assist::sliders(self.text())
    }

    pub(super) fn slide(&mut self, id: &str, to: f64, outlasts_edits: bool) {
        let Some(slider) = self.sliders().into_iter().find(|slider| slider.id == id) else {
            return self.decline("That slider is not in the score that is playing");
        };
        if !to.is_finite() {
            return self.decline("That number is out of range");
        }
        if self.is_stopped {
            return self.decline("The music is stopped");
        }
        match self.slid.iter_mut().find(|slid| slid.id == id) {
            Some(slid) => slid.value = to,
            None if outlasts_edits => self.slid.push(Slid { id: slider.id.clone(), written: slider.value, value: to }),
            None => {}
        }
        self.move_sliders(&[(slider, to)]);
    }

    /// Moves the sliders of a document that has just been played back to where they were.
    pub(super) fn restore_sliders(&mut self) {
        if self.slid.is_empty() {
            return;
        }
        let sliders = self.sliders();
        let is_same = |slid: &Slid, slider: &Slider| slid.id == slider.id && slid.written == slider.value;
        self.slid.retain(|slid| sliders.iter().any(|slider| is_same(slid, slider)));
        let moved = |slider: Slider| {
            let value = self.slid.iter().find(|slid| is_same(slid, &slider))?.value;
            Some((slider, value))
        };
        let moves = Vec::from_iter(sliders.into_iter().filter_map(moved));
        self.move_sliders(&moves);
    }

    /// They must be in the order of the text.
    fn move_sliders(&mut self, moves: &[(Slider, f64)]) {
        let mut text = self.version.text.clone();
        for (slider, value) in moves.iter().rev() {
            text.replace_range(slider.number.range(), &slider.written(*value));
        }
        if text == self.version.text {
            return;
        }
        let form = match &self.version.form {
            Form::Typed(_) => Form::Typed(TypedScore::of_score(&text).unwrap_or_default().lasting()),
            whole => whole.clone(),
        };
        let version = Version { text, form, ..self.version.clone() };
        self.attempt(Edit { version, cause: Cause::Slide, given: None });
    }
}
