//! Drives the stage view: shows it what the session does, and turns its keys into commands.

use strd_session::{Cause, Command, Update};

use crate::console::{self, Console, Message, Next};
use crate::live::Live;
use crate::messages;
use crate::view::{Key, Scene, View};

/// A key moves a slider by one of this many parts of its range.
const NOTCHES: f64 = 50.0;

pub fn run(console: &Console, live: &mut Live, untold: &[Update]) -> Next {
    let mut scene = Scene::default();
    show(&mut scene, live, untold);
    let sender = console.sender.clone();
    let on_key = move |key| _ = sender.send(Message::Key(key));
    let gauge = live.session().player().gauge().clone();
    let Ok(view) = View::open(scene.clone(), gauge, console.report.allows_colour(), on_key) else {
        messages::write(&console::text_of(console.report, untold));
        return Next::Lines;
    };
    while !console.is_over(live) {
        let mut updates = match console.wait(live.patience()) {
            Some(Key::Quit) => break,
            Some(Key::Prompt(typed_ahead)) => return Next::Prompt(typed_ahead),
            Some(key) => command_for(key, live).map(|command| live.apply(command)).unwrap_or_default(),
            None => Vec::new(),
        };
        updates.extend(live.tick());
        if !updates.is_empty() {
            show(&mut scene, live, &updates);
            view.show(scene.clone());
        }
    }
    drop(view);
    // What the view showed would otherwise go with it.
    for (line, _) in &scene.news {
        messages::line(line);
    }
    console.report.diagnostics(&scene.diagnostics);
    Next::Quit { has_errors: live.has_errors() }
}

/// A key that switches something goes by the session, since the view may be a few keys behind.
fn command_for(key: Key, live: &Live) -> Option<Command> {
    let status = live.session().status();
    let track = |channel| status.tracks.iter().find(|track| track.channel == channel);
    Some(match key {
        Key::Mute(channel) => Command::Mute { channel, is_on: !track(channel)?.is_muted },
        Key::Solo(channel) => Command::Solo { channel, is_on: !track(channel)?.is_soloed },
        Key::Pause if status.is_paused => Command::Resume,
        Key::Pause => Command::Pause,
        Key::Hush if status.is_stopped => Command::Replay,
        Key::Hush => Command::Stop,
        Key::Skip(by) => Command::Skip { by },
        Key::Rewind => Command::Seek { to: 0.0 },
        Key::Undo => Command::Undo,
        Key::Redo => Command::Redo,
        Key::Slide(id, notches) => {
            let slider = live.session().sliders().into_iter().find(|slider| slider.id == id)?;
            let notch = ((slider.most - slider.least) / NOTCHES).max(slider.step());
            Command::Slide { slider: id, to: slider.value + notches * notch, outlasts_edits: true }
        }
        Key::Prompt(_) | Key::Quit => return None,
    })
}

fn show(scene: &mut Scene, live: &Live, updates: &[Update]) {
    let session = live.session();
    let (text, diagnostics) = match live.refused() {
        Some((text, refusal)) => (text, &refusal.diagnostics[..]),
        None => (session.played_text(), session.diagnostics()),
    };
    if *scene.text != *text {
        scene.text = text.into();
    }
    scene.name = live.followed().map_or_else(|| session.name().to_owned(), |file| file.display().to_string());
    scene.diagnostics = diagnostics.to_vec();
    scene.is_refused = live.refused().is_some();
    scene.status.clone_from(session.status());
    scene.lights.clone_from(session.lights());
    if scene.sliders.is_empty() || updates.iter().any(|update| matches!(update, Update::Played { .. })) {
        scene.sliders = session.sliders();
    }
    for update in updates {
        match update {
            Update::Notice { text } => scene.add_news(text.clone()),
            Update::Declined { reason } => scene.show_answer(format!("{reason}.")),
            Update::Played { cause: Cause::Undo, .. } => scene.show_answer(undone(live)),
            Update::Played { cause: Cause::Redo, .. } => scene.show_answer("Redone.".to_owned()),
            Update::Played { cause: Cause::Edit, .. } => scene.answer = None,
            // Its place is not on the page while a refused text is.
            Update::Mistake { mistake } if scene.is_refused => scene.add_news(mistake.message.clone()),
            _ => {}
        }
    }
}

fn undone(live: &Live) -> String {
    let file = if live.followed().is_some() { " The file is as it was, and plays again when you save it." } else { "" };
    format!("Undone. `r` brings it back.{file}")
}
