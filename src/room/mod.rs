//! A room, in which several people play one piece: its host's server, and a terminal's way to join.
//!
//! # Invariants
//! - Nothing of a room is served without one of its two secrets.
//! - Only edits and text travel. The host sends no sound, and nothing that a guest sends names a file or a port.
//! - Whatever a guest asks for is paid for out of that guest's own allowance, and no one waits for a guest to read.

mod guest;
mod members;
mod protocol;
mod server;
mod store;
mod text;

pub use self::guest::{Guest, Hearing, Joining};
pub use self::server::Hub;

/// Where a room's page, socket and samples are.
const PAGE: &str = "room.html";
const SOCKET_PATH: &str = "/room/socket";
const SOUNDS_PATH: &str = "/room/sounds";
const PART_PATH: &str = "/room/part";

/// 128 random bits, in letters that a link can hold.
fn new_secret() -> anyhow::Result<String> {
    use base64::Engine;
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| anyhow::anyhow!("I can't make a secret for the room: {error}"))?;
    Ok(base64::prelude::BASE64_URL_SAFE_NO_PAD.encode(bytes))
}
