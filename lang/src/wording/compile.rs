//! Words for what the compiler finds.

use strd_grammar::Span;
use strd_vm::Library;

use super::kinds::first_sentence;
use super::{listed, quoted};
use crate::compile::MistakeKind;
use crate::uses::UseLimit;
use crate::{Diagnostic, Edit, Place};

pub(crate) fn mistake(kind: &MistakeKind, place: &Place, library: &Library) -> Option<Diagnostic> {
    let text = quoted(place.text());
    Some(match kind {
        MistakeKind::UnknownName { near } => {
            let error = Diagnostic::error("unknown-name", place, format!("I don't know anything called {text}"))
                .label("I don't know this name");
            match near {
                Some(near) => {
                    let summary = library.get(near).map(first_sentence).unwrap_or_default();
                    error.help(format!("Did you mean {}? {summary}", quoted(near)).trim_end()).rewrite(near)
                }
                None => error.help(format!(
                    "Check its spelling. If it is a sound, write {}. To make a name of your own, write {} above.",
                    quoted(&format!("s [{}]", place.text())),
                    quoted(&format!("let {} = …", place.text()))
                )),
            }
        }
        MistakeKind::UsedBeforeLet { definition } => {
            Diagnostic::error("used-before-let", place, format!("{text} is used above the `let` that makes it"))
                .label("used here")
                .related(place.moved(*definition), "but only made here")
                .help("A name works only below its `let`. Move the `let` above this line.")
        }
        MistakeKind::UsedInOwnLet => {
            Diagnostic::error("used-in-own-let", place, format!("{text} can't be used inside its own `let`"))
                .label("it isn't finished yet")
                .help("A name works only below its `let`. To repeat something, try `fast`, `ply` or `iter`.")
        }
        MistakeKind::TrackAsName { label } => {
            let name = place.text();
            let help =
                format!("To use a pattern twice, name it with `let`: {}.", quoted(&format!("let {name} = s [bd sd]")));
            Diagnostic::error(
                "track-as-name",
                place,
                format!("{text} is a track, and a track's name can't be used as a pattern"),
            )
            .label("this needs a `let`")
            .related(place.moved(*label), "this only labels the track")
            .help(format!("{help} Then {} plays it.", quoted(&format!("{name}: {name}"))))
        }
        MistakeKind::Kind(slip) => super::kinds::slip(slip, place),
        MistakeKind::UnknownTrack { near, tracks } => {
            let error = Diagnostic::error("unknown-track", place, format!("There is no track called {text}"))
                .label("no track has this name");
            match near {
                Some(near) => error.help(format!("Did you mean {}?", quoted(near))).rewrite(near),
                None if tracks.is_empty() => {
                    error.help("A track gets its name before a colon, as in `drums: s [bd sd]`.")
                }
                None => error.help(format!("You can name {}.", listed(tracks))),
            }
        }
        MistakeKind::TooManyUsedNames => super::use_limit(UseLimit::Names, place),
        MistakeKind::BracketForList { function, items } => bracket_for_list(function, items, place),
        MistakeKind::NothingToContinue => nothing_to_continue(place),
        MistakeKind::Number(fault) => return super::fault(fault, place, None, None),
        MistakeKind::NotAvailable { feature } => {
            Diagnostic::error("not-available", place, format!("{feature} is not available in this version of strd"))
                .label("this can't be played")
                .help("Take it out, or put `//` before it to keep it as a comment.")
        }
        MistakeKind::NoLength => Diagnostic::warning("step-without-length", place, "A step must last some time")
            .label("this takes one step instead")
            .help("Put a number above 0 after `@` or `!`, as in `bd@3`, or take the step out."),
        MistakeKind::ModifiedEuclidNumber => {
            Diagnostic::warning("ignored-modifier", place, "The signs after this number of a Euclid rhythm do nothing")
                .label("only the first part counts")
                .help("Put it in brackets of its own to make them count, as in `bd([<3 5>/2],8)`.")
                .rewrite(format!("[{}]", place.text()))
        }
    })
}

pub(crate) fn nothing_to_continue(place: &Place) -> Diagnostic {
    let error = Diagnostic::error("nothing-to-continue", place, "There is no pattern before this to change");
    let error = error.label("this carries on from nothing");
    if place.text().starts_with('#') {
        let hash = Span::new(place.span.start, place.span.start + 1);
        error
            .help("`#` means \"then\", so a pattern comes first: `s bd # fast 2`. A comment starts with `//`.")
            .fix("Make it a comment", [Edit::replace(hash, "//")])
    } else {
        error.help("Start with a pattern, as in `n [0 2] + 7`.")
    }
}

fn bracket_for_list(function: &str, items: &[Span], place: &Place) -> Diagnostic {
    let error = Diagnostic::error("bracket-for-list", place, format!("`{function}` needs a list, not one bracket"))
        .label("this is a single pattern");
    let item = |span: &Span| {
        let text = &place.source.text[span.range()];
        if text.parse::<f64>().is_ok_and(f64::is_finite) { text.to_owned() } else { format!("[{text}]") }
    };
    if items.len() < 2 {
        return error.help(format!("A list has parentheses and commas: `{function} ([a b], [c d])`."));
    }
    let list = format!("({})", items.iter().map(item).collect::<Vec<_>>().join(", "));
    error.help(format!("A list goes in parentheses: {}.", quoted(&list))).rewrite(list)
}
