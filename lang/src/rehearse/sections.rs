//! Finds the slips that `sections` would take for rests.

use strd_vm::{Form, Score, Value};

use crate::suggest::nearest;
use crate::wording::sections as words;
use crate::{Diagnostic, Frontend, MAX_DIAGNOSTICS};

pub(super) fn slips(frontend: &Frontend, score: &Score) -> Vec<Diagnostic> {
    let forms = Vec::from_iter(score.forms.picked().iter().filter(|form| form.rests));
    let mut found = Vec::new();
    for (place, form) in forms.iter().enumerate() {
        let is_read = forms[..place].iter().any(|earlier| earlier.order.is(&form.order));
        if is_read || found.len() >= MAX_DIAGNOSTICS {
            continue;
        }
        let sections = form.sections();
        let is_in_form = |name: &str| sections.iter().any(|section| section.name.as_str() == name);
        let sharing = Vec::from_iter(forms.iter().copied().filter(|other| other.order.is(&form.order)));
        for section in sections.iter().filter(|section| !forms.iter().any(|form| form.has(&section.name))) {
            let meant = nearest(section.name.as_str(), sharing.iter().copied().flat_map(names));
            found.extend(
                frontend.place(section.origin).map(|step| words::has_no_part(&step, section.name.as_str(), meant)),
            );
        }
        // A part that is only left out of the form, as while one section is worked on, is no slip.
        for record in sharing {
            let is_lacking = |name| !record.has(name) && forms.iter().any(|form| form.has(name));
            let lacking = Vec::from_iter(sections.iter().map(|section| &section.name).filter(|name| is_lacking(name)));
            for (key, origin) in record.entries.iter().take(MAX_DIAGNOSTICS) {
                if let Value::Word(name) = key
                    && !is_in_form(name.as_str())
                    && let Some(meant) = nearest(name.as_str(), lacking.iter().map(|name| name.as_str()))
                    && !differ_only_in_number(name.as_str(), meant)
                    && let Some(place) = frontend.place(*origin)
                {
                    found.push(words::is_not_in_form(&place, name.as_str(), meant));
                }
            }
        }
    }
    found
}

fn names(form: &Form) -> impl Iterator<Item = &str> {
    form.entries.iter().filter_map(|(key, _)| if let Value::Word(word) = key { Some(word.as_str()) } else { None })
}

/// `verse2` is another section than `verse` or `verse1`, however near it is.
fn differ_only_in_number(name: &str, other: &str) -> bool {
    name.trim_end_matches(char::is_numeric) == other.trim_end_matches(char::is_numeric)
}
