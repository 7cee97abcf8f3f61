//! Words for what the compiler finds.

use strd_grammar::Span;
use strd_vm::{Builtin, Library};

use super::kinds::{as_a_number, first_sentence, usage, wanted};
use super::{listed, quoted};
use crate::compile::MistakeKind;
use crate::kinds::Vacancy;
use crate::uses::UseLimit;
use crate::{Diagnostic, Edit, Place, codes};

pub(crate) fn mistake(kind: &MistakeKind, place: &Place, library: &Library) -> Option<Diagnostic> {
    let text = quoted(place.text());
    Some(match kind {
        MistakeKind::UnknownName { near } => unknown_name(near.as_deref(), None, place, library),
        MistakeKind::UnknownNameFor { near, vacancy } => unknown_name(near.as_deref(), Some(*vacancy), place, library),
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
                codes::TRACK_AS_NAME,
                place,
                format!("{text} is a track, and a track's name can't be used as a pattern"),
            )
            .label("this needs a `let`")
            .related(place.moved(*label), "this only labels the track")
            .help(format!("{help} Then {} plays it.", quoted(&format!("{name}: {name}"))))
        }
        MistakeKind::Kind(slip) => super::kinds::slip(slip, place),
        MistakeKind::UnknownTrack { near, tracks } => {
            let error = Diagnostic::error(codes::UNKNOWN_TRACK, place, format!("There is no track called {text}"))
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

fn unknown_name(near: Option<&str>, vacancy: Option<Vacancy>, place: &Place, library: &Library) -> Diagnostic {
    let name = place.text();
    let error = Diagnostic::error(codes::UNKNOWN_NAME, place, format!("I don't know anything called {}", quoted(name)))
        .label("I don't know this name");
    let is_a_function = |name: &str| library.get(name).is_some_and(|builtin| !builtin.parameters.is_empty());
    let wants_a_number = matches!(vacancy, Some(Vacancy::Argument { need, .. }) if need.is_numeric());
    let near = near.filter(|near| !(wants_a_number && is_a_function(near)));
    match (near, vacancy) {
        (Some(near), _) => error.help(did_you_mean(near, library.get(near))).rewrite(near),
        (None, Some(Vacancy::Argument { owner, need })) if need.is_numeric() || need.is_function() => {
            let wants = format!("{} needs {}.", quoted(&place.source.text[owner.range()]), wanted(need.kind(), need));
            let error = if need.is_numeric() { as_a_number(error, need) } else { error.help(usage(need.builtin)) };
            let help = format!("{wants} {}", error.help.as_deref().unwrap_or_default());
            error.help(help)
        }
        (None, Some(Vacancy::Change)) => error.help(format!(
            "After `#` comes a change, such as `fast 2` or `gain 0.5`. To look for one, run {}.",
            quoted(&format!("strd doc {name}"))
        )),
        (None, _) if place.source.text[place.span.end..].trim_start_matches(' ').starts_with(['(', '"', '[', '<']) => {
            error.help(format!(
                "It is none of strd's functions. A pattern starts with one such as `s` or `note`. To look for another, run {}.",
                quoted(&format!("strd doc {name}"))
            ))
        }
        (None, _) => error.help(format!(
            "Check its spelling. If it is a sound, write {}. To make a name of your own, write {} above.",
            quoted(&format!("s [{name}]")),
            quoted(&format!("let {name} = …"))
        )),
    }
}

/// Offers a name, with one short sentence on what it does if it is a standard one.
pub(crate) fn did_you_mean(name: &str, builtin: Option<&Builtin>) -> String {
    const LONGEST: usize = 90;
    let sentence = builtin.map(first_sentence).unwrap_or_default();
    let gist = match [": ", " (", ", "].iter().find_map(|mark| sentence.split_once(mark)) {
        // A comma after a piece of code lies in a list of examples.
        Some((gist, _)) if sentence.len() > LONGEST && !gist.ends_with('`') => format!("{gist}."),
        _ => sentence,
    };
    format!("Did you mean {}? {gist}", quoted(name)).trim_end().to_owned()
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
