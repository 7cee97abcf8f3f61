//! Commands that change the score, and what they answer.

use strd_session::journal::{InputName, InputValue};
use strd_session::{Bytes, Cause, Command, Document, Update};

use crate::{Host, enter};

fn declined(updates: &[Update]) -> &str {
    match updates {
        [Update::Declined { reason }] => reason,
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_edit_reaches_the_output_before_its_warnings_are_looked_for() {
    let mut host = Host::new();
    let updates = host.enter("s nosuch");
    assert_eq!(host.sounds_in(0), "nosuch");
    assert!(!updates.iter().any(|update| matches!(update, Update::Reviewed { .. })));
    let [Update::Reviewed { new, .. }] = &host.wait(0.01)[..] else { panic!("there is no review") };
    assert_eq!((new[0].code.as_str(), new[0].bytes), ("unknown-sound", Bytes { start: 2, end: 8 }));

    host.enter("b: s bd");
    let [Update::Reviewed { new, standing }] = &host.wait(0.01)[..] else { panic!("there is no review") };
    assert!(new.is_empty() && standing.len() == 1 && standing[0].is_elsewhere);
}

#[test]
fn a_refused_line_changes_nothing_and_is_offered_mended() {
    let mut host = Host::new();
    host.enter("setcps 1; s [bd sd]");
    host.wait(0.5);
    let [Update::Refused { mistakes, .. }] = &host.enter("s cp # fsat 2")[..] else { panic!("it was not refused") };
    assert_eq!(mistakes[0].fixes[0].edits, [(Bytes { start: 7, end: 11 }, "fast".to_owned())]);
    assert!(matches!(&host.apply(Command::Repair)[..], [Update::Repaired { line, .. }] if line == "s cp # fast 2"));
    host.wait(1.5);
    assert_eq!((host.sounds_in(1).as_str(), host.session.text()), ("bd sd", "setcps 1\ns [bd sd]\n"));
}

#[test]
fn a_checked_score_that_is_dropped_is_never_heard() {
    let mut host = Host::new();
    assert!(host.session.check(Document::new("song", "s bd")).is_ok());
    assert!(host.wait(0.1).is_empty());
    assert_eq!((host.sounds_in(0).as_str(), host.session.text()), ("", ""));
}

#[test]
fn undo_and_redo_cross_whole_scores_lines_and_statements() {
    let mut host = Host::new();
    let file = "setcps 1 // steady\n\na: s bd\nonce s cp\n";
    host.play(file);
    host.enter("b: s sd");
    let document = Document::new("song", "let hat = [hh]\nb: s hat");
    host.apply(Command::PlayStatement { document, at: 20 });
    assert_eq!(host.session.text(), "setcps 1 // steady\na: s bd\nlet hat = [hh]\nb: s hat\n");
    host.wait(1.5);

    host.apply(Command::Undo);
    let updates = host.apply(Command::Undo);
    assert!(updates.iter().any(|it| matches!(it, Update::Played { text, cause: Cause::Undo, .. } if text == file)));
    assert_eq!(declined(&host.apply(Command::Undo)), "There is nothing to undo");
    host.wait(1.0);
    host.apply(Command::Redo);
    host.wait(1.0);
    assert_eq!([2, 3].map(|cycle| host.sounds_in(cycle)), ["bd", "bd sd"]);
    assert_eq!(host.session.player().output.0.iter().filter(|(_, sound)| sound == "cp").count(), 1);

    host.enter("c: s oh");
    assert_eq!(declined(&host.apply(Command::Redo)), "There is nothing to redo");
}

#[test]
fn a_mistake_that_comes_late_is_told_once_at_its_place() {
    let mut host = Host::new();
    let text = "setcps 1; s bd # fast (1 / <1!20 0>)";
    host.play(text);
    let met = Vec::from_iter(host.wait(45.0).into_iter().filter_map(|update| match update {
        Update::Mistake { mistake } => Some(mistake),
        _ => None,
    }));
    assert_eq!(met.len(), 1, "{met:?}");
    assert_eq!(&text[met[0].bytes.start..met[0].bytes.end], "0");
    assert_eq!(host.session.diagnostics().len(), 1);
}

#[test]
fn statements_take_over_from_the_mutes_and_solos_of_commands() {
    let mut host = Host::new();
    host.play("setcps 1\na: s bd\nb: s sd\nc: s hh");
    let steps = [
        (Command::Mute { channel: 1, is_on: true }, "sd hh"),
        (enter("mute b c"), ""),
        (enter("unmute a c"), "bd hh"),
        (Command::Solo { channel: 3, is_on: true }, "hh"),
        (enter("solo a b"), "bd sd"),
        (enter("unsolo a"), "sd"),
    ];
    host.wait(0.5);
    for ((command, wanted), cycle) in steps.into_iter().zip(1..) {
        host.apply(command);
        host.wait(1.0);
        assert_eq!(host.sounds_in(cycle), wanted, "cycle {cycle}");
    }
    let heard = Vec::from_iter(host.session.status().tracks.iter().map(|track| track.is_heard));
    assert_eq!(heard, [false, true, false]);
}

#[test]
fn a_statement_from_another_project_joins_the_first() {
    let mut host = Host::with_files(&[("one/kit.strd", "let beat = [bd]"), ("two/kit.strd", "let hats = [hh]")]);
    for (path, text) in [("one/a.strd", "use 'kit.strd'\na: s beat"), ("two/b.strd", "use 'kit.strd'\nb: s hats")] {
        let document = Document { path: Some(path.into()), ..Document::new("song", text) };
        host.apply(Command::PlayStatement { document, at: text.len() });
    }
    host.wait(3.0);
    assert_eq!(host.sounds_in(1), "bd hh");
    assert_eq!(host.session.sample_folders(), ["two/samples", "one/samples"].map(std::path::PathBuf::from));
}

#[test]
fn steps_are_lit_in_the_text_as_it_now_stands() {
    let mut host = Host::new();
    host.play("setcps 1\ns [bd sd]");
    let text = "// moved\nsetcps 1\ns [bd sd]";
    host.apply(Command::Light { text: Some(text.to_owned()) });
    let lit = host.wait(0.7).into_iter().filter_map(|update| match update {
        Update::Lit { steps } => Some(String::from_iter(steps.iter().map(|step| &text[step.start..step.end]))),
        _ => None,
    });
    assert_eq!(Vec::from_iter(lit), ["bd", "", "sd"]);
}

#[test]
fn knobs_turn_and_values_are_given() {
    let mut host = Host::new();
    host.enter("setcps 1; s (inputOr 'bd' [drum] # segment 1)");
    host.apply(Command::Turn { inputs: vec![(InputName::Named("drum".into()), InputValue::Word("cp".into()))] });
    host.wait(1.5);
    assert_eq!(host.sounds_in(1), "cp");
    assert!(matches!(&host.enter("1/4 + 1/3")[..], [Update::Value { text }] if text == "7/12"));
}

#[test]
fn commands_that_make_no_sense_are_declined_and_the_music_goes_on() {
    let mut host = Host::new();
    host.enter("setcps 1; s bd");
    host.wait(0.5);
    let commands = [
        Command::Seek { to: f64::NAN },
        Command::Skip { by: 1e300 },
        Command::Follow { beat: [0.0, 0.0, 0.0] },
        Command::Mute { channel: 9, is_on: true },
        Command::PlayStatement { document: Document::new("song", "// é"), at: 4 },
        Command::PlayStatement { document: Document::new("song", ""), at: usize::MAX },
    ];
    for command in commands {
        assert!(!declined(&host.session.apply(command)).is_empty());
    }
    host.session.tick(f64::INFINITY);
    host.wait(1.0);
    assert_eq!(host.sounds_in(1), "bd");
}
