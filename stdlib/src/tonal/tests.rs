use strd_vm::{Context, Controls, Hap, Key, Operand, Origin, Pitch, Span};

use super::scale::Scale;
use super::scale_type::{SCALE_NAMES, ScaleType};
use super::*;

const NAME: Origin = Origin(1);
const STEP: Origin = Origin(2);

fn plain(text: &str) -> Value {
    Value::number(text).unwrap_or_else(|_| Value::word(text))
}

fn controls(settings: &[(Key, &str)]) -> Value {
    let mut controls = Controls::default();
    settings.iter().for_each(|(key, text)| controls.set(key, plain(text), STEP));
    Value::Controls(controls)
}

/// The events of `value # scale name`, and what was reported.
fn play(name: Value, value: Value) -> Result<(Vec<Hap>, Vec<Fault>)> {
    let (builtin, mut cx, mut events) = (crate::library().get("scale").unwrap(), Context::new(), Vec::new());
    let result = (builtin.body)(builtin, &mut cx, &[Operand::new(name, NAME), Operand::new(value, STEP)])?;
    Operand::from(result).to_pattern()?.query(&Span::cycle(Ratio::ZERO), &mut cx, &mut events)?;
    Ok((events, cx.take_faults()))
}

fn notes(name: &str, anchor: &str, values: &str) -> String {
    let note = |text| {
        let value = if anchor.is_empty() { plain(text) } else { controls(&[(Key::N, text), (Key::ANCHOR, anchor)]) };
        let hap = play(Value::word(name), value).unwrap().0.remove(0);
        hap.controls().map_or(&hap.value, |controls| controls.get(Key::NOTE).unwrap()).to_string()
    };
    values.split(' ').map(note).collect::<Vec<_>>().join(" ")
}

#[test]
fn notes_are_those_of_strudel() {
    let cases = [
        ("D minor", "", "-8 -1 0 2 7 20", "C2 C3 D3 F3 D4 C6"),
        ("c4 minor pentatonic", "", "-1 0 1 5", "Bb3 C4 Eb4 C5"),
        ("dorian", "", "0 2 5", "C3 Eb3 A3"),
        ("f# MAJOR", "", "0 6 7", "F#3 E#4 F#4"),
        ("Cb2 major", "", "0 1 3", "Cb2 Db2 Fb2"),
        ("Cx lydian", "", "0 3", "C##3 F###3"),
        ("Bb vietnamese 1", "", "1 4", "Db4 Gb4"),
        ("C 2773", "", "2 6", "E3 B3"),
        ("Db ultralocrian", "", "3 6", "Gbb3 Cbb4"),
        ("C major", "", "0.1 1.5 -0.5 -1.5", "D3 E3 C3 B2"),
        ("C major", "", "2# 2b -4# 7## 1s 5f", "F3 D#3 Gb2 D4 Eb3 G#3"),
        ("Eb major", "", "c#3 e a5 b-1 d4", "D3 F3 Bb5 C0 D4"),
        ("A pentatonic", "", "g3 g#3 d2", "F#3 A3 C#2"),
        ("C major", "g4", "-1 0 1 7", "65 67 69 79"),
        ("D pentatonic", "c#5", "0 1", "71 74"),
        ("C major", "61", "0 1", "60 62"),
    ];
    for (name, anchor, values, expected) in cases {
        assert_eq!(notes(name, anchor, values), expected, "{values} in {name}");
    }
}

#[test]
fn what_strudel_cannot_play_has_its_plain_meaning() {
    assert_eq!(notes("minor", "", "e3"), "F3");
    assert_eq!(notes("fs minor", "", "0 2"), "F#3 A3");
    assert_eq!(notes("C major", "c4", "0.5 1#"), "62 63");
}

#[test]
fn nested_parts_are_one_name() {
    let kind = plain("minor").with_part(&plain("pentatonic")).unwrap();
    let (events, _) = play(plain("C4").with_part(&kind).unwrap(), plain("1")).unwrap();
    assert_eq!(events[0].value.to_string(), "Eb4");
}

#[test]
fn note_comes_before_n_and_n_before_value() {
    let result = |settings: &[(Key, &str)]| play(plain("C:major"), controls(settings)).unwrap().0[0].value.to_string();
    assert_eq!(result(&[(Key::VALUE, "1"), (Key::N, "2"), (Key::NOTE, "3")]), "note F3");
    assert_eq!(result(&[(Key::VALUE, "1"), (Key::N, "2")]), "note E3");
    assert_eq!(result(&[(Key::VALUE, "1"), (Key::S, "saw")]), "s saw # note D3");
}

#[test]
fn an_event_with_no_degree_plays_on_with_a_warning() {
    let (events, faults) = play(plain("C:major"), controls(&[(Key::S, "bd")])).unwrap();
    assert_eq!((events[0].value.to_string().as_str(), events[0].scale), ("s bd", 0));
    assert!(faults[0].is_warning() && matches!(faults[0].problem, Problem::NoNote { .. }));
}

#[test]
fn every_scale_is_recovered_from_its_tag() {
    for name in (SCALE_NAMES.words)() {
        for root in ["C", "F#", "Bbb", "B############", "Cbbbbbbbbbbbb"] {
            let (events, _) = play(plain(&format!("{root}4:{name}")), plain("0")).unwrap();
            let expected = Scale { root: Pitch::parse(root).unwrap(), kind: ScaleType::named(&name).unwrap() };
            assert_eq!(Scale::from_id(events[0].scale), Some(expected));
        }
    }
    assert_eq!(Scale::from_id(0), None);
}

#[test]
fn a_wrong_name_blames_only_the_part_at_fault() {
    let cases = [
        ("C:minr", "scale", "minr"),
        ("C minor pentatonc", "scale", "minor pentatonc"),
        ("harmonc:minor", "scale", "harmonc:minor"),
        ("C", "scale", "C"),
        ("", "scale", ""),
        ("H:minor", "root note", "H"),
    ];
    for (name, noun, part) in cases {
        let fault = play(Value::word(name), plain("0")).unwrap_err();
        let Problem::UnknownWord { vocabulary, word } = &fault.problem else { panic!("{fault:?}") };
        assert_eq!((vocabulary.noun, word.as_str(), fault.origin, fault.parameter), (noun, part, NAME, Some(0)));
    }
}

#[test]
fn a_value_that_is_no_degree_or_note_costs_its_event() {
    for value in [plain("bd"), plain("2x"), plain("é2é"), controls(&[(Key::N, "bd")])] {
        let (events, faults) = play(plain("C:major"), value).unwrap();
        assert!(events.is_empty());
        assert!(matches!(faults[0].problem, Problem::WrongKind { wanted: Kind::Note, .. }));
        assert_eq!(faults[0].origin, STEP);
    }
}

#[test]
fn absurd_degrees_make_no_words() {
    assert_eq!(notes("C major", "", "7000 -7000"), "12048 -11952");
    let (events, faults) = play(plain("C:major"), plain("1e30")).unwrap();
    assert!(events.is_empty());
    assert!(matches!(faults[0].problem, Problem::Senseless { .. }));
}
