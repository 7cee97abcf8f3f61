//! What each key does.

use std::io;
use std::time::Duration;

use ratatui::crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};

use super::Panels;

/// In the order in which they keep their places in a narrow window.
pub const LEGEND: [(&str, &str); 11] = [
    ("q", "quit"),
    ("h", "hush"),
    ("ctrl-o", "prompt"),
    ("space", "pause"),
    ("↑↓", "track"),
    ("m", "mute"),
    ("s", "solo"),
    ("u/r", "undo/redo"),
    ("←→", "seek"),
    ("0", "start"),
    ("pgup/dn", "scroll"),
];
/// The cycles that an arrow skips with Shift held.
const LONG_SKIP: f64 = 8.0;
/// The notches that a slider moves by then.
const LONG_SLIDE: f64 = 5.0;

/// What a key asks for. A track is given by its channel.
pub enum Key {
    Mute(u32),
    Solo(u32),
    Pause,
    Skip(f64),
    Rewind,
    /// Silences everything, or brings it back.
    Hush,
    Undo,
    Redo,
    /// Moves the slider with this id by so many notches.
    Slide(String, f64),
    /// With what was typed after it, which is meant for the prompt.
    Prompt(String),
    Quit,
}

impl Panels {
    pub(super) fn press(&mut self, key: KeyEvent) -> Option<Key> {
        let channel = |index: usize| self.scene.status.tracks.get(index).map(|track| track.channel);
        let skip = if key.modifiers.contains(KeyModifiers::SHIFT) { LONG_SKIP } else { 1.0 };
        let has_control = key.modifiers.contains(KeyModifiers::CONTROL);
        match key.code {
            _ if key.is_release() => {}
            KeyCode::Char('c' | 'd') if has_control => return Some(Key::Quit),
            KeyCode::Char('o') if has_control => return Some(Key::Prompt(typed_ahead())),
            _ if key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) => {}
            KeyCode::Tab => return Some(Key::Prompt(typed_ahead())),
            KeyCode::Char(':') => return Some(Key::Prompt(format!(":{}", typed_ahead()))),
            KeyCode::Char('q' | 'Q') => return Some(Key::Quit),
            KeyCode::Char('h' | 'H' | '.') | KeyCode::Esc => return Some(Key::Hush),
            KeyCode::Char(' ' | 'p' | 'P') => return Some(Key::Pause),
            KeyCode::Char('m' | 'M') => return channel(self.lanes.chosen).map(Key::Mute),
            KeyCode::Char('s' | 'S') => return channel(self.lanes.chosen).map(Key::Solo),
            KeyCode::Char('u' | 'U') => return Some(Key::Undo),
            KeyCode::Char('r' | 'R') => return Some(Key::Redo),
            KeyCode::Char(digit @ '1'..='9') => return channel(digit as usize - '1' as usize).map(Key::Mute),
            KeyCode::Char('[') => self.sliders.choose(&self.scene, -1),
            KeyCode::Char(']') => self.sliders.choose(&self.scene, 1),
            KeyCode::Char('-') => return self.sliders.slide(&self.scene, -1.0),
            KeyCode::Char('=') => return self.sliders.slide(&self.scene, 1.0),
            KeyCode::Char('_') => return self.sliders.slide(&self.scene, -LONG_SLIDE),
            KeyCode::Char('+') => return self.sliders.slide(&self.scene, LONG_SLIDE),
            KeyCode::Char('0') | KeyCode::Home => return Some(Key::Rewind),
            KeyCode::Left => return Some(Key::Skip(-skip)),
            KeyCode::Right => return Some(Key::Skip(skip)),
            KeyCode::Up | KeyCode::Char('k') => self.lanes.chosen = self.lanes.chosen.saturating_sub(1),
            KeyCode::Down | KeyCode::Char('j') => {
                self.lanes.chosen += usize::from(channel(self.lanes.chosen + 1).is_some())
            }
            KeyCode::PageUp => self.page.turn(-1),
            KeyCode::PageDown => self.page.turn(1),
            _ => {}
        }
        None
    }
}

/// The text of the keys that are waiting. Left there, they would be lost to the prompt and obeyed by the next view.
fn typed_ahead() -> String {
    let mut text = String::new();
    while let Ok(Some(event)) = waiting_event() {
        let Event::Key(key) = event else { continue };
        match key.code {
            _ if key.is_release() || key.modifiers.contains(KeyModifiers::CONTROL) => {}
            KeyCode::Char(letter) => text.push(letter),
            KeyCode::Enter => text.push('\n'),
            KeyCode::Backspace => _ = text.pop(),
            _ => {}
        }
    }
    text
}

fn waiting_event() -> io::Result<Option<Event>> {
    event::poll(Duration::ZERO)?.then(event::read).transpose()
}
