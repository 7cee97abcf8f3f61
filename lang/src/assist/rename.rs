//! Gives a name another spelling wherever it stands for the same thing.

use strd_grammar::{Span, TokenKind, parse, tokens};
use strd_vm::{Context, Holds, Library};

use super::colours::bare_words;
use super::names::{Name, Role, names};
use crate::{Edit, Fix, Frontend, Loader};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotAName,
    /// The score would mean something else, or no longer be read.
    Clash,
}

/// The score's own name at a place, without the words that are only spelt like it.
pub fn name_at(text: &str, at: usize, library: &'static Library, loader: &mut dyn Loader) -> Option<Name> {
    let is_here = |name: &Name| name.places().any(|span| span.start <= at && at <= span.end);
    let mut name = names(text).into_iter().find(is_here)?;
    let (words, above) = (bare_words(text, library), &text[..name.statement.end]);
    if name.role != Role::Parameter && name.uses.iter().any(|span| words.contains(span)) {
        let value = Frontend::new(library).compile_with("", above, loader).program.last_value(&mut Context::new());
        if value.is_some_and(|value| matches!(value.holds(), Holds::Controls | Holds::Functions)) {
            name.uses.retain(|span| !words.contains(span));
        }
    }
    Some(name).filter(is_here)
}

pub fn rename(text: &str, name: &Name, new: &str) -> Result<Vec<Edit>, Refusal> {
    if !matches!(tokens(new)[..], [first, _] if first.kind == TokenKind::Name && first.span == Span::new(0, new.len()))
    {
        return Err(Refusal::NotAName);
    }
    let edits = Vec::from_iter(name.places().map(|span| Edit::replace(span, new)));
    let renamed = Fix { title: String::new(), edits: edits.clone(), is_sure: true }.apply(text);
    let uses = |each: &Name| if each.definition == name.definition { name.uses.len() } else { each.uses.len() };
    let is_same = names(text).iter().map(uses).eq(names(&renamed).iter().map(|each| each.uses.len()));
    let tracks = |text: &str| {
        let tracks = names(text).into_iter().filter(|each| each.role == Role::Track);
        std::collections::HashSet::<String>::from_iter(tracks.map(|each| text[each.definition.range()].to_owned()))
            .len()
    };
    let is_read = parse(&renamed).errors.len() <= parse(text).errors.len();
    let keeps_tracks = name.role != Role::Track || (tracks(&renamed) >= tracks(text) && !new.starts_with('_'));
    if is_same && is_read && keeps_tracks { Ok(edits) } else { Err(Refusal::Clash) }
}
