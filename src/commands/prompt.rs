//! `strd` alone: the prompt, empty or where a journal ends.

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use strd_session::Update;

use crate::app::App;
use crate::console::{self, Console, Next};
use crate::journal::{self, Reader};
use crate::live::Live;
use crate::prompt::Prompt;
use crate::settings::Devices;
use crate::{messages, perform};

const GREETING: &str = "Type `s [bd sd]` and press Enter. `hush` stops the sound, `help` shows more, `quit` leaves. For a course, run `strd learn`.";

pub fn run(devices: Devices, journal: Option<&Path>, app: &App) -> Result<ExitCode> {
    let earlier = journal.map(journal::read).transpose()?;
    let app = &app.with_soundfont(earlier.as_ref().and_then(|earlier| earlier.header.soundfont.as_deref()));
    let prompt = Prompt::open(app.report)?;
    if prompt.is_terminal() {
        messages::write(&messages::paragraph(&format!("strd {}. {GREETING}", env!("CARGO_PKG_VERSION"))));
    }
    let folder = earlier.as_ref().map_or(Path::new(""), |earlier| earlier.files.folder());
    let (console, mut live) = Console::start(app, folder, devices)?;
    live.player().warm_up();
    messages::write(&console::text_of(app.report, &live.tick()));
    if let Some(earlier) = earlier {
        resume(earlier, &mut live, app)?;
    }
    perform::run(console, live, Some(prompt), Next::Prompt(String::new()), Vec::new())
}

fn resume(journal: Reader, live: &mut Live, app: &App) -> Result<()> {
    let updates = live.resume(journal);
    messages::write(&console::text_of(app.report, &updates));
    ensure!(updates.iter().any(|each| matches!(each, Update::Played { .. })), "the journal's last score has an error");
    messages::print(&app.report.screen().paint_code(live.session().text(), None));
    for update in updates {
        if let Update::Moved { cycle } = update {
            messages::line(&format!(
                "Resumed at cycle {cycle}. `:undo` goes back through the edits, and `:save FILE` keeps the score."
            ));
        }
    }
    Ok(())
}
