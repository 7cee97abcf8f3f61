//! What an editor shows for a place in a text: the help or definition of the name there, and a timeline of the pattern.

use strd_lang::assist::{self, Hue};
use strd_lang::{Diagnostic, Frontend, Shelved, Span};
use strd_stdlib::library;
use strd_vm::{Context, Score};

use super::topic;
use crate::files::Files;
use crate::picture::screen::{Screen, fit};
use crate::picture::{small_timeline, wave};

const SCREEN: Screen = Screen { width: 72, has_colour: false };
const MOST_TRIED: usize = 6;
const WAVE_COLUMNS: usize = 60;
const MOST_LINES: usize = 12;

/// At least one of its parts has something.
pub struct Hover<'a> {
    /// The token that it is about.
    pub span: Span,
    /// A name that the help knows.
    pub name: Option<&'a str>,
    /// The lines of the `let` of one of the user's own names.
    pub definition: Vec<String>,
    /// The lines of a timeline, or of the wave of a synth.
    pub timeline: Vec<String>,
}

/// What to show at the byte `at`.
pub fn hover<'a>(text: &'a str, at: usize, files: &mut Files) -> Option<Hover<'a>> {
    let token = assist::colours(text, library()).into_iter().rfind(|(span, _)| span.start <= at && at <= span.end);
    let span = token.map_or(Span::at(at), |(span, _)| span);
    let mut hover = Hover { span, name: None, definition: Vec::new(), timeline: Vec::new() };
    match token.map(|(_, hue)| hue) {
        Some(Hue::Comment) => return None,
        Some(Hue::Function | Hue::Control | Hue::Keyword | Hue::Operator) => {
            hover.name = Some(&text[span.range()]).filter(|name| topic::find(name).is_some());
        }
        Some(Hue::Variable) => {
            let name = assist::name_at(text, at, library(), files).filter(|name| name.definition != span);
            let lines = name.iter().flat_map(|name| text[name.statement.range()].lines());
            hover.definition = lines.take(MOST_LINES).map(|line| fit(line, SCREEN.width)).collect();
        }
        _ => {}
    }
    let mut patterns = assist::patterns_at(text, at).into_iter().take(MOST_TRIED);
    let picture = synth_wave(text, span, files).or_else(|| patterns.find_map(|code| timeline(text, code, files)));
    hover.timeline = picture.unwrap_or_default();
    hover.timeline.truncate(MOST_LINES);
    (hover.name.is_some() || !hover.definition.is_empty() || !hover.timeline.is_empty()).then_some(hover)
}

/// `None` unless the token is a synth's name, or lies in its definition.
fn synth_wave(text: &str, token: Span, files: &mut Files) -> Option<Vec<String>> {
    let word = &text[token.range()];
    let is_meant = |name: &str, whole: &Span| name == word || (whole.start <= token.start && token.end <= whole.end);
    let score = match assist::synths(text).into_iter().rfind(|(name, whole)| is_meant(&name.text, whole)) {
        Some((name, whole)) => {
            score_with(text, whole, &format!("{}\n{}", &text[whole.range()], wave::note_of(&name.text)), files)
        }
        None => {
            let shelved = Shelved::called(word).filter(|shelved| shelved.is_synth())?;
            score_with("", Span::at(0), &wave::note_of(shelved.name), files)
        }
    };
    Some(wave::draw(score?, WAVE_COLUMNS)).filter(|lines| !lines.is_empty())
}

/// `None` unless the code is a pattern by itself.
fn timeline(text: &str, span: Span, files: &mut Files) -> Option<Vec<String>> {
    let code = &text[span.range()];
    Some(small_timeline(&score_with(text, span, &format!("({code}\n)"), files)?, code, SCREEN))
}

/// The score of some code, after what the text has above `span` that it needs. `None` unless it plays without a fault.
fn score_with(text: &str, span: Span, code: &str, files: &mut Files) -> Option<Score> {
    let above = String::from_iter(assist::needed_by(text, span).iter().flat_map(|span| [&text[span.range()], "\n"]));
    let compiled = Frontend::new(library()).compile_with("", &format!("{above}{code}"), files);
    let mut context = Context::new();
    let score = compiled.program.evaluate(&mut context);
    let is_sound = !compiled.diagnostics.iter().any(Diagnostic::is_error) && context.take_faults().is_empty();
    (is_sound && !score.tracks().is_empty()).then_some(score)
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::sync::Arc;

    use super::*;
    use crate::MemoryStorage;

    #[test]
    fn a_synth_is_drawn_where_it_is_defined_and_where_it_is_played() {
        let text = "let pitch = hz\nsynth mine = wave square pitch\nnote c3 # s [mine acid]";
        let mut files = Files::in_folder(Arc::new(MemoryStorage::default()), Path::new(""));
        let mut drawn = |at: Option<usize>| hover(text, at.unwrap() + 1, &mut files).unwrap().timeline;
        let square = drawn(text.find("mine"));
        let dots = |row: usize| square[row].chars().filter(|each| *each != ' ').count();
        assert!(square[0].contains("wave") && dots(1) > 25 && dots(5) > 25 && dots(3) < 8, "{square:#?}");
        assert_eq!(drawn(text.rfind("mine")), square);
        assert!(drawn(text.find("acid"))[0].contains("wave") && drawn(text.find("acid")) != square);
    }
}
