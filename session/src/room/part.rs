//! Makes a pane's text fit to stand in one score with the others, so that nothing in it can touch their music.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use strd_grammar::ast::{Statement, StatementKind, Switch, Transition};
use strd_grammar::{Span, parse};
use strd_lang::assist::{self, Hue, Role};

use super::SHARED_PANE;
use crate::{Environment, LoadedScore, MemoryStorage};

/// What a pane writes in `use`, to have the names of the shared pane.
pub const SHARED_FILE: &str = "shared.strd";
/// In cycles a second: 12 to 720 beats a minute.
const TEMPOS: RangeInclusive<f64> = 0.05..=3.0;
const LONGEST_LABEL: usize = 12;
/// Functions that a room cannot have, and why.
const BARRED: [(&str, &str); 6] = [
    ("midi", "it would reach the others' ports"),
    ("osc", "it would reach the others' ports"),
    ("serial", "it would reach the others' ports"),
    ("csound", "it would reach the others' ports"),
    ("cps", "the room keeps the time. Use `setbpm`"),
    ("fresh", "those who come later would hear something else"),
];

/// A pane's text that can be played.
pub struct Accepted {
    /// Its statements, with names that no other pane has.
    pub code: String,
    /// The tempo that it asks for, in cycles a second.
    pub cps: Option<f64>,
}

/// Checks what a player wants to play. `shared` is the text of the shared pane. The error is a sentence for the author.
pub fn accept(text: &str, pane: u32, nickname: &str, shared: &str) -> Result<Accepted, String> {
    let line_of = |span: Span| text[..span.start].matches('\n').count() + 1;
    let statements = parse(text).statements;
    for statement in &statements {
        if let Some(why) = why_barred(&statement.kind, pane) {
            return Err(format!("Line {} can't be played in a room: {why}.", line_of(statement.span)));
        }
    }
    let tokens = assist::colours(text, strd_stdlib::library());
    for (span, _) in tokens.iter().filter(|(_, hue)| matches!(hue, Hue::Function | Hue::Control)) {
        let function = strd_stdlib::library().get(&text[span.range()]).map(|function| function.name());
        if let Some((name, why)) = BARRED.iter().find(|(name, _)| Some(*name) == function) {
            return Err(format!("`{name}` on line {} can't be played in a room: {why}.", line_of(*span)));
        }
    }

    let mut storage = MemoryStorage::default();
    storage.insert(SHARED_FILE, shared);
    let environment = Environment { storage: Arc::new(storage), ..Environment::default() };
    let loaded = LoadedScore::open("pane", text, environment.files(None), &environment);
    if let Some(error) = loaded.diagnostics.iter().find(|each| each.is_error()) {
        return Err(format!("Line {} has a mistake: {}.", line_of(error.place.span_in_score()), error.message));
    }
    let cps = loaded.score.tempo.as_ref().map(strd_vm::Ratio::to_f64);
    if cps.is_some_and(|cps| !TEMPOS.contains(&cps)) {
        return Err("The tempo of a room is from 12 to 720 beats a minute.".to_owned());
    }
    let label = (pane != SHARED_PANE).then(|| label(nickname, pane));
    Ok(Accepted { code: rewritten(text, &statements, &tokens, label.as_deref()), cps })
}

fn why_barred(kind: &StatementKind, pane: u32) -> Option<&'static str> {
    use StatementKind::{All, Each, Master, Once, Samples, Use};
    Some(match kind {
        Use(path) if pane != SHARED_PANE && [SHARED_FILE, "shared"].contains(&&*path.text) => return None,
        Use(_) | Samples(_) => "the others don't have that file. A pane can `use 'shared'`",
        Once(_) => "those who come later would hear it at another time",
        StatementKind::Transition { kind: Transition::Snap, .. } => "every edit lands on the next cycle",
        _ if pane == SHARED_PANE => return None,
        All(_) | Each(_) | Master(_) | StatementKind::Transition { .. } => {
            "it would change everyone's music, so it belongs in the shared pane"
        }
        _ if matches!(kind.switch(), Some((Switch::Solo | Switch::Unsolo, _))) => {
            "it would silence the others. Mute your own tracks instead"
        }
        _ => return None,
    })
}

/// What starts the names of a player's tracks, such as `ada3`.
fn label(nickname: &str, pane: u32) -> String {
    let letters = String::from_iter(nickname.chars().filter(char::is_ascii_alphabetic).take(LONGEST_LABEL));
    format!("{}{pane}", if letters.is_empty() { "player".to_owned() } else { letters.to_lowercase() })
}

/// With no label, every name stays as it is, and so can be reached from other panes.
fn rewritten(text: &str, statements: &[Statement], tokens: &[(Span, Hue)], label: Option<&str>) -> String {
    let mut edits = label.map(|label| renamings(text, statements, tokens, label)).unwrap_or_default();
    let hushed = statements.iter().rposition(|statement| statement.kind == StatementKind::Hush).unwrap_or(0);
    let mut code = String::new();
    for (place, Statement { kind, span, .. }) in statements.iter().enumerate() {
        let track = |name: Option<&str>| match (label, name) {
            (None, Some(name)) => format!("{name}: "),
            (_, Some(name)) => format!("{}_{name}: ", label.unwrap_or_default()),
            (_, None) => format!("{}_{}: ", label.unwrap_or("shared"), place + 1),
        };
        let is_played = matches!(kind, StatementKind::Track { .. } | StatementKind::Expr(_)) || kind.switch().is_some();
        match kind {
            StatementKind::Hush | StatementKind::Use(_) | StatementKind::Tempo { .. } => continue,
            _ if is_played && place < hushed => continue,
            StatementKind::Expr(_) => code += &track(None),
            StatementKind::Track { name, muted, label, .. } => {
                edits.retain(|start, _| !label.range().contains(start));
                let name = track(name.as_ref().map(|name| name.text.as_str()));
                edits.insert(label.start, (label.end, format!("{}{}", if *muted { "_" } else { "" }, name.trim_end())));
            }
            _ => {}
        }
        let mut copied = span.start;
        for (start, (end, new)) in edits.range(span.range()) {
            code.extend([&text[copied..*start], new]);
            copied = *end;
        }
        code.extend([&text[copied..span.end], "\n"]);
    }
    code
}

/// Where each name of the pane's own is written, by its first byte, with its last and what takes its place.
fn renamings(
    text: &str,
    statements: &[Statement],
    tokens: &[(Span, Hue)],
    label: &str,
) -> BTreeMap<usize, (usize, String)> {
    let word = |span: Span| text[span.range()].trim_matches(crate::catalogue::QUOTES);
    let synths = assist::synths(text);
    let synth_names: HashSet<_> = synths.iter().map(|(name, _)| name.text.to_lowercase()).collect();
    let names = assist::names(text);
    let tracks: HashSet<_> =
        names.iter().filter(|name| name.role == Role::Track).map(|name| word(name.definition)).collect();

    let mut places = Vec::from_iter(synths.iter().map(|(name, _)| name.span));
    for (index, (span, _)) in tokens.iter().enumerate().filter(|(_, (_, hue))| *hue == Hue::Word) {
        let is_sent_to = tokens[index.saturating_sub(2)..index].iter().any(|(before, _)| word(*before) == "send");
        if synth_names.contains(&word(*span).to_lowercase()) || (is_sent_to && tracks.contains(word(*span))) {
            places.push(*span);
        }
    }
    places.extend(
        names.iter().filter(|name| matches!(name.role, Role::Value | Role::Function)).flat_map(|name| name.places()),
    );
    let switched = statements.iter().filter_map(|statement| statement.kind.switch()).flat_map(|(_, tracks)| tracks);
    places.extend(switched.map(|name| name.span));
    places.into_iter().map(|span| (span.start, (span.end, format!("{label}_{}", word(span))))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heard(text: &str) -> Vec<String> {
        let mut loaded = LoadedScore::new(text);
        let mut events =
            Vec::from_iter(loaded.query(0..2).iter().map(|hap| format!("{} {}", hap.part.begin, hap.value)));
        assert!(!loaded.has_errors(), "{text}");
        events.sort();
        events
    }

    #[test]
    fn panes_with_the_same_names_each_play_what_they_would_alone() {
        let shared = "let beat = [bd sd]\nsetbpm 90";
        let panes = [
            "use 'shared'\nlet beat = beat # rev\nlet fast = slow\nold: s cp\nhush\ndrums: s beat # fast 2\n  # gain 0.5\n_off: s hh\ns rim",
            "use 'shared'\nd1 $ s beat # fast 2\ndrums: s oh; piano: note c4 # s piano\nmute drums\n$: s lt",
        ];
        let mut score = accept(shared, SHARED_PANE, "", "").unwrap().code;
        let mut wanted = Vec::new();
        for (pane, text) in (1..).zip(panes) {
            score += &accept(text, pane, "<b>Ada", shared).unwrap().code;
            wanted.extend(heard(&text.replace("use 'shared'", shared)));
        }
        wanted.sort();
        assert_eq!(heard(&score), wanted, "{score}");
    }

    #[test]
    fn synths_and_returns_are_the_panes_own() {
        let text = "synth lead = wave saw hz\nhall: sent # room 1\nnote c3 # s <lead Lead> # send hall 0.5";
        let wanted = "synth bo2_lead = wave saw hz\nbo2_hall: sent # room 1\nbo2_3: note c3 # s <bo2_lead bo2_Lead> # send bo2_hall 0.5\n";
        assert_eq!(accept(text, 2, "Bo", "").unwrap().code, wanted);
    }

    #[test]
    fn what_would_reach_others_is_refused_with_its_line() {
        for line in [
            "all (fast 2)",
            "master (gain 0)",
            "solo a",
            "use '/etc/passwd'",
            "samples '/'",
            "s bd # osc superdirt",
            "s bd # cps 9",
            "once s cp",
            "s [bd",
        ] {
            let refusal = accept(&format!("a: s bd\n{line}"), 1, "", "").err().unwrap_or_default();
            assert!(refusal.to_lowercase().contains("line 2"), "{line}: {refusal}");
        }
        assert!(accept("setbpm 9000", 1, "", "").is_err() && accept("master (gain 0.5)", SHARED_PANE, "", "").is_ok());
    }
}
