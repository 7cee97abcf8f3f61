//! Which outputs a statement's events go to, so that no fix brings in a control that they do not play.
//!
//! The statement has a mistake and so has no events. Its tokens are read instead.

use strd_controls::{Control, OutputKind};
use strd_grammar::{Span, TokenKind};
use strd_vm::{Library, Medium};

use super::excerpt::Outline;
use super::phrases::tokens;
use crate::Edit;
use crate::suggest::control_of;

/// Where the events of one statement may go.
pub(super) struct Outputs {
    media: Vec<Medium>,
    has_built_in: bool,
    /// A map in the settings turns any control into a MIDI knob.
    has_midi_map: bool,
}

/// The names that stand in code, as opposed to among steps or in comments.
fn names_in(text: &str, part: Span) -> impl Iterator<Item = &str> {
    let names = tokens(text, part).into_iter().filter(|token| token.kind == TokenKind::Name);
    names.map(|token| &text[token.span.range()])
}

impl Outputs {
    /// `usual` are the outputs of the events that name none. With none, that is the built-in sound.
    pub fn of(outline: &Outline, statement: Span, usual: &[Medium]) -> Self {
        let (related, is_shared) = outline.routing(statement);
        let names = Vec::from_iter(related.into_iter().flat_map(|part| names_in(outline.text, part)));
        let mut media = Vec::from_iter(names.iter().filter_map(|name| Medium::named(name)));
        let takes_the_usual = media.is_empty() || is_shared;
        if takes_the_usual {
            media.extend(usual);
        }
        let has_midi_map = names.contains(&Control::MIDIMAP.name());
        Self { media, has_built_in: takes_the_usual && usual.is_empty(), has_midi_map }
    }

    fn play(&self, control: Control) -> bool {
        let is_built_in = control.is_played_by(OutputKind::BuiltIn);
        let by_medium = |medium: &Medium| match medium {
            Medium::Midi => control.is_played_by(OutputKind::Midi) || self.has_midi_map,
            Medium::Osc => control.is_played_by(OutputKind::SuperDirt),
            // An orchestra is the user's own, and is handed every control. It is likeliest to read the everyday ones.
            Medium::Csound => is_built_in,
            Medium::Serial => true,
        };
        control.row().outputs.is_none() || (self.has_built_in && is_built_in) || self.media.iter().any(by_medium)
    }

    /// The name of a control that the edits write in place of other text, and that none of the outputs plays.
    pub fn unplayed<'a>(&self, edits: &'a [Edit], text: &str, library: &Library) -> Option<(&'a str, Control)> {
        edits.iter().find_map(|edit| {
            let replaced = &text[edit.span.range()];
            let written = names_in(&edit.text, Span::new(0, edit.text.len()));
            let is_the_users = |name: &str| replaced.split(|sign: char| !sign.is_alphanumeric()).any(|old| old == name);
            let mut controls = written.filter_map(|name| Some((name, control_of(library.get(name)?)?)));
            controls.find(|(name, control)| !self.play(*control) && !is_the_users(name))
        })
    }
}
