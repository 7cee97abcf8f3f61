//! The messages of a room, each of which is one line of JSON. `web/room/protocol.ts` has the same.

use serde::{Deserialize, Serialize};
use strd_session::room::{Part, Pulse};

use super::text::Update;

/// What a player sends.
#[derive(Serialize, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
pub enum Request {
    /// It comes first. The token is the player's own secret, by which a pane is theirs again after a break.
    Hello {
        token: String,
        name: String,
    },
    /// `asked` comes back unread.
    Time {
        asked: f64,
    },
    Edit {
        pane: u32,
        update: Update,
    },
    /// `place` is one of Yjs's relative positions.
    Cursor {
        pane: u32,
        place: String,
    },
    Play {
        pane: u32,
        text: String,
    },
    /// For the teacher's list.
    Progress {
        lesson: String,
        mistake: String,
    },
    // The rest are the host's alone.
    Remove {
        pane: u32,
    },
    Lock {
        is_on: bool,
    },
    Open {
        is_on: bool,
    },
    Show {
        pane: Option<u32>,
    },
    Starter {
        text: String,
    },
    Hush,
}

/// What the server sends.
#[derive(Serialize, Deserialize)]
#[serde(tag = "is", rename_all = "snake_case")]
pub enum News {
    /// All that one player may know of the room and those in it.
    Room(View),
    /// The whole of a pane's text.
    Pane {
        pane: u32,
        update: Update,
    },
    Edit {
        pane: u32,
        update: Update,
    },
    Cursor {
        player: u32,
        pane: u32,
        place: String,
    },
    /// These parts take the place of all those of one pane, or with none of every pane.
    Music {
        pane: Option<u32>,
        parts: Vec<Part>,
        pulses: Vec<Pulse>,
    },
    /// The shared pane, as it was last played.
    Shared {
        text: String,
    },
    Time {
        asked: f64,
        seconds: f64,
    },
    Progress {
        pane: u32,
        progress: Progress,
    },
    Refused {
        reason: String,
    },
    Starter {
        text: String,
    },
    Hush,
    /// There is no use in coming back.
    Goodbye {
        reason: String,
    },
}

#[derive(Serialize, Deserialize)]
pub struct View {
    pub you: u32,
    pub is_host: bool,
    pub rules: Rules,
    pub panes: Vec<PaneView>,
    /// Only the host is told it, to pass on.
    pub guest_secret: Option<String>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Rules {
    pub is_class: bool,
    /// Whether pupils may see and hear each other.
    pub is_open: bool,
    /// Whether newcomers are turned away.
    pub is_locked: bool,
    /// The pane that the teacher shows to all.
    pub shown: Option<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct PaneView {
    pub pane: u32,
    pub name: String,
    pub is_here: bool,
    pub can_edit: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Progress {
    pub lesson: String,
    /// The last that they made, even if it has been mended.
    pub mistake: String,
    pub is_mended: bool,
    /// When they began that lesson, or with no lesson when the mistake appeared, on the room's clock.
    pub since: f64,
}
