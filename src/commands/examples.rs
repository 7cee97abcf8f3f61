//! `strd examples`: lists, prints and plays the example pieces, which are built into the program.

use std::process::ExitCode;

use anyhow::{Context, Result};
use include_dir::{Dir, include_dir};
use strd_session::pieces::{Piece, pieces};

use crate::app::App;
use crate::messages;
use crate::settings::SpeakerOptions;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

#[derive(clap::Args)]
pub struct Arguments {
    /// The piece to print [default: list them all]
    name: Option<String>,
    /// Play it too, until Ctrl-C
    #[arg(long, requires = "name")]
    play: bool,
    #[command(flatten)]
    audio: SpeakerOptions,
}

fn all() -> Vec<Piece<'static>> {
    pieces(|name| FILES.get_file(name)?.contents_utf8())
}

/// The score of a piece.
pub fn named(name: &str) -> Result<&'static str> {
    let found = all().into_iter().find(|piece| piece.name == name.trim_end_matches(".strd"));
    found
        .map(|piece| piece.text)
        .with_context(|| format!("there is no example called `{name}`. `strd examples` lists them"))
}

pub fn run(Arguments { name, play, audio }: Arguments, app: &App) -> Result<ExitCode> {
    let Some(name) = name else {
        for Piece { name, style, shows, .. } in all() {
            messages::print(&app.report.screen().wrap(&format!("{name:15}"), &format!("{style}: {shows}")));
        }
        messages::line(
            "`strd examples NAME --play` plays one, and `strd new tune --from NAME` makes a copy to change.",
        );
        return Ok(ExitCode::SUCCESS);
    };
    let text = named(&name)?;
    messages::print(text);
    if play { super::play::demonstrate(text.to_owned(), f64::INFINITY, &audio, app) } else { Ok(ExitCode::SUCCESS) }
}
