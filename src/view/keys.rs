//! What each key does.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::Stage;
use crate::live::Command;

/// In the order in which they keep their places in a narrow window.
pub const LEGEND: [(&str, &str); 9] = [
    ("q", "quit"),
    ("h", "hush"),
    ("space", "pause"),
    ("↑↓", "track"),
    ("m", "mute"),
    ("s", "solo"),
    ("←→", "seek"),
    ("0", "start"),
    ("pgup/dn", "scroll"),
];
/// The cycles that an arrow skips with Shift held.
const LONG_SKIP: f64 = 8.0;

impl Stage {
    pub(super) fn press(&mut self, key: KeyEvent) -> Option<Command> {
        let channel = |index: usize| self.scene.tracks.get(index).map(|track| track.channel);
        let skip = if key.modifiers.contains(KeyModifiers::SHIFT) { LONG_SKIP } else { 1.0 };
        match key.code {
            _ if key.is_release() => {}
            KeyCode::Char('c' | 'd') if key.modifiers.contains(KeyModifiers::CONTROL) => return Some(Command::Quit),
            _ if key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) => {}
            KeyCode::Char('q' | 'Q') => return Some(Command::Quit),
            KeyCode::Char('h' | 'H' | '.') | KeyCode::Esc => return Some(Command::Hush),
            KeyCode::Char(' ' | 'p' | 'P') => return Some(Command::Pause),
            KeyCode::Char('m' | 'M') => return channel(self.lanes.chosen).map(Command::Mute),
            KeyCode::Char('s' | 'S') => return channel(self.lanes.chosen).map(Command::Solo),
            KeyCode::Char(digit @ '1'..='9') => return channel(digit as usize - '1' as usize).map(Command::Mute),
            KeyCode::Char('0') | KeyCode::Home => return Some(Command::Rewind),
            KeyCode::Left => return Some(Command::Skip(-skip)),
            KeyCode::Right => return Some(Command::Skip(skip)),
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
