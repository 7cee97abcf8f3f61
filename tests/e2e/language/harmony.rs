//! Intervals, voicings, chords as steps and arpeggios. The notes are those of Strudel 1.2.6 and Tidal 1.7.10.

use strd_lang::Frontend;
use strd_vm::{Context, Fault, Hap, Key, Problem, Ratio, Span};

/// The notes that start in the first cycle, in order, and what was reported.
fn play(code: &str) -> (String, Vec<Fault>) {
    let (cx, mut haps) = (&mut Context::new(), Vec::new());
    let score = Frontend::new(strd_stdlib::library()).compile("test", code).program.evaluate(cx);
    score.query(&Span::cycle(Ratio::ZERO), cx, &mut haps);
    haps.retain(Hap::has_onset);
    haps.sort_by(|a, b| a.part.begin.cmp(&b.part.begin));
    let note =
        |hap: &Hap| hap.controls().and_then(|controls| controls.get(Key::NOTE)).unwrap_or(&hap.value).to_string();
    (haps.iter().map(note).collect::<Vec<_>>().join(" "), cx.take_faults())
}

fn notes(code: &str) -> String {
    let (notes, faults) = play(code);
    assert!(faults.is_empty() && !notes.is_empty(), "{code}: {faults:?}");
    notes
}

fn check(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(code, expected)| assert_eq!(notes(code), *expected, "{code}"));
}

#[test]
fn voicings_are_strudels() {
    check(&[
        ("chord [F#m7b5 Bb13] # voicing", "Gb3 E4 A4 C5 Ab3 C4 D4 G4 Bb4"),
        ("chord 'Am7/G' # voicing", "A3 C4 E4 G4 C5"),
        ("chord Eb^9 # dict 'ireal-ext' # anchor a # voicing", "Eb3 C4 D4 F4 G4"),
        ("chord G7 # dict lefthand # mode above:c3 # voicing", "B2 E3 F3 A3"),
        ("chord [Dm7 G7] # dict guidetones # voicing", "F4 C5 F4 B4"),
        ("chord Caug # dict legacy # voicing", "Eb4 Ab4 C5"),
        ("chord C # mode duck # voicing", "E3 C4 E4 G4"),
        ("chord Am # mode root:g2 # voicing", "A1 C2 E2 A2 C3"),
        ("chord C*3 # dict triads # offset [-4 1 3] # voicing", "C3 E3 G3 G4 C5 E5 E5 G5 C6"),
        ("n [0 5 -1 11] # chord G7 # octaves 2 # voicing", "55 79 47 110"),
        ("chord [Cb^7 F#m] # rootNotes 2", "Cb2 F#2"),
    ]);
}

#[test]
fn transpositions_are_strudels() {
    check(&[
        ("note [f#4 cb3 60] # transpose -6", "B#3 F2 54"),
        ("note f#4*6 # transpose [3M -2m A4 d5 7dd -10M]", "A#4 E#4 B#4 C5 Ebb5 D3"),
        ("n [0 4 6] # scale Eb4:minor # scaleTranspose -3", "Bb3 F4 Ab4"),
        ("n [0 4] # scale F#2:major # scaleTranspose 15", "G#4 D#5"),
        ("n [0 4] # scale E:minor:pentatonic # scaleTranspose 1", "G3 E4"),
    ]);
}

#[test]
fn a_pitch_means_the_same_however_it_is_spelt() {
    check(&[
        ("note [c c3 48] # transpose 0.5", "48.5 48.5 48.5"),
        ("note [b b3 59] # transpose 2m", "C4 C4 60"),
        ("n [2b] # scale C:minor # transpose 1 # scaleTranspose 1", "F3"),
        ("n 0 # anchor c4 # scale C:major # scaleTranspose 2", "E4"),
    ]);
}

#[test]
fn everyday_spellings_work_in_every_dictionary() {
    let triads = ["maj=", "min=m", "-=m", "dim=o", "+=aug", "^=M"];
    let sevenths =
        ["maj7=^7", "M7=^7", "Δ7=^7", "min7=m7", "dim7=o7", "min7b5=m7b5", "m(maj7)=mM7", "6/9=69", "dom7=7"];
    let others = ["sus4=sus", "7sus4=7sus", "sus2=2", "maj9=^9", "aug7=7#5", "7(b9)=7b9", "ø7=h7", "minadd9=madd9"];
    let groups: [(&[&str], &[&str]); 3] = [
        (&triads, &["ireal", "ireal-ext", "legacy", "triads"]),
        (&sevenths, &["ireal", "ireal-ext", "legacy", "lefthand", "guidetones"]),
        (&others, &["ireal", "ireal-ext"]),
    ];
    for (pairs, dictionaries) in groups {
        for (everyday, strudels) in pairs.iter().filter_map(|pair| pair.split_once('=')) {
            for dictionary in dictionaries {
                let voiced = |symbol| notes(&format!("chord 'Eb{symbol}' # dict '{dictionary}' # voicing"));
                assert_eq!(voiced(everyday), voiced(strudels), "{everyday} in {dictionary}");
            }
        }
    }
}

#[test]
fn chords_as_steps_are_tidals() {
    check(&[
        ("[c'maj e4'min]", "48 52 55 64 67 71"),
        ("\"-2'min 1.5'5\"", "-2 1 5 1.5 8.5"),
        ("[0'maj'iiii]", "16 19 24"),
        ("[0'maj9'i]", "4 7 11 14 12"),
        ("[0'maj7'o 0'5'o]", "-12 -5 4 11 0 7"),
        ("[0'maj'2 0'maj9'7]", "0 4 0 4 7 11 14 12 16"),
        ("[0'maj'5io]", "-8 0 7 16 19"),
        ("[0'm69]", "0 3 9 7 14"),
    ]);
}

#[test]
fn arpeggio_modes_are_tidals() {
    let cases = [
        ("downup", "4 3 2 1 0 1 2 3"),
        ("up&down", "0 1 2 3 4 4 3 2 1 0"),
        ("down&up", "4 3 2 1 0 0 1 2 3 4"),
        ("diverge", "2 3 1 4 0"),
        ("disconverge", "0 4 1 3 2 3 1 4 0"),
        ("pinkyupdown", "0 4 1 4 2 4 3 4 3 4 2 4 1 4"),
        ("thumbupdown", "0 1 0 2 0 3 0 4 0 3 0 2 0 1"),
    ];
    for (mode, expected) in cases {
        assert_eq!(notes(&format!("[0,1,2,3,4] # arp '{mode}'")), expected, "{mode}");
    }
    check(&[("[7,0,4,9] # arp [up down]", "7 0 0 7")]);
}

#[test]
fn an_arpeggio_counts_notes_and_not_their_fragments() {
    check(&[
        ("note [c,e,g] # gain [1 0.5] # arp [0 1 2 3 -1]", "c e g c g"),
        ("note [c,e,g] # gain [1 0.5] # arp down", "g e c"),
        ("note [c,e,g] # gain [1 0.5 1 0.5] # arpeggiate", "c e g"),
    ]);
}

#[test]
fn a_wrong_word_costs_only_its_event() {
    let cases = [
        ("chord [C Dx9] # dict triads # voicing", "E4 G4 C5", "kind of chord", "x9"),
        ("chord [C H7] # dict triads # voicing", "E4 G4 C5", "root note", "H"),
        ("chord [C C7] # dict triads # voicing", "E4 G4 C5", "kind of chord in `triads`", "7"),
        ("chord C*2 # dict [triads tirads] # voicing", "E4 G4 C5", "chord dictionary", "tirads"),
        ("chord C*2 # dict triads # mode [below under] # voicing", "E4 G4 C5", "voicing mode", "under"),
        ("note c*2 # transpose [3M 5M]", "E3", "interval", "5M"),
        ("[c,e]*2 # arp [up dwon]", "c e", "arpeggio mode", "dwon"),
        ("[0'maj 0'mjr]", "0 4 7", "chord", "mjr"),
        ("[0'maj h'maj]", "0 4 7", "root note", "h"),
        ("[0'maj 0'maj'x]", "0 4 7", "way to arrange a chord", "x"),
    ];
    for (code, expected, noun, part) in cases {
        let (notes, faults) = play(code);
        let Problem::UnknownWord { vocabulary, word } = &faults[0].problem else { panic!("{code}: {faults:?}") };
        assert_eq!((notes.as_str(), vocabulary.noun, word.as_str()), (expected, noun, part), "{code}");
    }
}

#[test]
fn what_an_event_lacks_is_named() {
    let problem = |code| play(code).1[0].problem.clone();
    for code in ["s bd # transpose 2", "s bd # scaleTranspose 2", "s bd # scale C:major", "s bd # piano"] {
        assert!(matches!(problem(code), Problem::NoNote { .. }) && !play(code).0.is_empty(), "{code}");
    }
    assert!(matches!(problem("s bd # voicing"), Problem::NoChord { .. }));
    assert!(matches!(problem("note c # scaleTranspose 1"), Problem::OffScale { has_scale: false, .. }));
    assert!(matches!(problem("n [0#] # scale C:major # scaleTranspose 1"), Problem::OffScale { has_scale: true, .. }));
}
