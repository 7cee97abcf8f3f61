//! Renders every row of the table of controls, and finds that the built-in sound does what the row says.

use strd::load::Loaded;
use strd_controls::{Control, Fallback, OutputKind, Takes};
use strd_runtime::{Action, Frame, Limits, Offline};

use crate::support::audio::{Audio, between, rms};

const RATE: u32 = 16_000;

const DUCKING: &str = "other: note c3 # s saw # orbit 2\ns bd*2 # duckorbit 2";

/// For the controls that change nothing in their own example once they are set for every event of it.
const PROBES: [(Control, &str); 10] = [
    (Control::DUCKDEPTH, DUCKING),
    (Control::DUCKATTACK, DUCKING),
    (Control::DUCKONSET, DUCKING),
    (Control::ORBIT, "other: s hh*8 # djf 0.1\ns sd*2"),
    (Control::DUCKORBIT, "other: note c3 # s saw\ns bd*2 # orbit 9"),
    (Control::CUT, "other: s oh*2 # cut 0\ns [~ bd]*8"),
    (Control::SHAPEVOL, "s sd*2 # shape 0.5"),
    (Control::TRANSSUSTAIN, "s sd*2 # transient 0.5"),
    (Control::I, "s sd*2 # room 0.5 # ir cp"),
    (Control::SIZE, "s sd*2 # room 0.5"),
];

/// A score whose last track the control can be heard in.
fn probe(control: Control) -> String {
    if let Some((_, probe)) = PROBES.iter().find(|(owner, _)| *owner == control) {
        return probe.to_string();
    }
    let Some(operator) = control.operator() else { return control.example() };
    let chain = String::from_iter((1..=operator).map(|each| format!(" # fm{each} 2")));
    format!("note c4 # clip 0.2 # release 0.2 # s sine{chain} # fmdecay{operator} 0.3 # fmsustain{operator} 0.5")
}

fn render(code: &str) -> Vec<Frame> {
    let loaded = Loaded::new("probe", code);
    assert!(!loaded.diagnostics.iter().any(|each| each.is_error()), "{code}\n{:?}", loaded.diagnostics);
    let mut player = Offline::new(RATE, Limits { voices: 256, queued: 1024, orbits: 8 });
    player.perform(Action::Score(loaded.score));
    let mut frames = vec![[0.0; 2]; 5 * RATE as usize / 2];
    player.fill(&mut frames);
    frames
}

/// `code` with a control set for all of its last track.
fn with(code: &str, control: Control, value: impl std::fmt::Display) -> String {
    match control.row().is_part_only {
        true => format!("{code} # param '{control}' [{value}]"),
        false => format!("{code} # {control} [{value}]"),
    }
}

/// All but those that only `fx`, `insert`, `send` and `sent` set, which `stages.rs` listens to.
fn settable() -> impl Iterator<Item = Control> {
    let of_the_mixer = [Control::STAGES, Control::INSERTS, Control::SENDTO, Control::SENDGAIN, Control::RETURNS];
    Control::all().filter(move |control| !of_the_mixer.contains(control))
}

fn played() -> impl Iterator<Item = Control> {
    settable().filter(|control| control.is_played_by(OutputKind::BuiltIn))
}

/// Values that sound unlike each other, if the control is played.
fn some_values(control: Control) -> Vec<String> {
    let row = control.row().same_as.unwrap_or(control).row();
    let words = |words: &str| words.split(' ').map(String::from).collect();
    match (control, row.takes) {
        (Control::S | Control::IR, _) => words("sd cp"),
        (Control::BANK, _) => words("tr808 tr909"),
        (_, Takes::Choice) => row.words.iter().map(|word| word.name().to_owned()).collect(),
        (_, Takes::Note) => words("c3 e4"),
        (_, Takes::Text | Takes::Colour) => words("red blue"),
        (_, Takes::Number) => {
            let (least, most) = row.usual.map_or((0.1, 0.9), |usual| (usual.least, usual.most));
            [0.25, 0.75, 0.0, 1.0].map(|share| format!("{:.4}", least + share * (most - least))).into()
        }
    }
}

fn assert_none(what: &str, wrong: impl Iterator<Item = String>) {
    let wrong = Vec::from_iter(wrong);
    assert!(wrong.is_empty(), "{what}:\n{}", wrong.join("\n"));
}

/// Whether any two of the values sound different.
fn is_heard(values: Vec<String>, code_with: impl Fn(&str) -> String) -> bool {
    let first = render(&code_with(&values[0]));
    values[1..].iter().any(|value| render(&code_with(value)) != first)
}

#[test]
fn a_control_changes_the_built_in_sound_just_when_its_row_says_so() {
    let wrong = settable().filter(|control| control.row().outputs.is_some()).filter_map(|control| {
        // It takes more than two channels to hear `channels`.
        let is_played = control.is_played_by(OutputKind::BuiltIn) && control != Control::CHANNELS;
        let code = if is_played { probe(control) } else { "s [saw bd] # room 0.2".to_owned() };
        let is_heard = is_heard(some_values(control), |value| with(&code, control, value));
        (is_heard != is_played).then(|| format!("{control} in {code}"))
    });
    assert_none("these are not heard as their rows say", wrong);
}

#[test]
fn each_word_has_a_sound_of_its_own_however_it_is_spelt() {
    let mut wrong = Vec::new();
    for control in played().filter(|control| control.row().takes == Takes::Choice) {
        let sound = |value: &str| render(&with(&probe(control), control, value));
        let mut heard = Vec::new();
        for word in control.row().words {
            let own = sound(word.name());
            let capitals = word.name().to_uppercase();
            let others = word.spellings[1..].iter().copied().chain([capitals.as_str()]);
            wrong.extend(others.filter(|other| sound(other) != own).map(|other| format!("{control} {other}")));
            // Its help says that only SuperDirt has this word.
            if heard.contains(&own) != ((control, word.name()) == (Control::UNIT, "s")) {
                wrong.push(format!("{control} {} against the words before it", word.name()));
            }
            heard.push(own);
        }
    }
    assert_none("these words are misplayed", wrong.into_iter());
}

#[test]
fn each_part_sets_the_control_that_its_row_names() {
    let mut wrong = Vec::new();
    for control in played() {
        let parts = control.parts();
        for (place, part) in parts.iter().enumerate().skip(1) {
            let before = Vec::from_iter(parts[..place].iter().map(|earlier| some_values(*earlier).remove(0)));
            let code = probe(*part);
            let together = |value: &str| with(&code, control, format!("{}:{value}", before.join(":")));
            let earlier = parts.iter().zip(&before).fold(code.clone(), |code, (part, value)| with(&code, *part, value));
            let value = &some_values(*part)[1];
            if render(&together(value)) != render(&with(&earlier, *part, value)) {
                wrong.push(format!("{} is not the same as with {part}", together(value)));
            }
            if !is_heard(some_values(*part), together) {
                wrong.push(format!("{} is not heard", together(value)));
            }
        }
    }
    assert_none("these parts are misplayed", wrong.into_iter());
}

#[test]
fn a_number_beyond_a_limit_plays_as_the_limit() {
    let mut wrong = Vec::new();
    for control in played() {
        let limits = control.row().limits;
        let sound = |number: f64| render(&with(&probe(control), control, number));
        for (limit, beyond) in [(limits.least, limits.least - 1.5), (limits.most, limits.most + 1.5)] {
            if limit.is_finite() && sound(limit) != sound(beyond) {
                wrong.push(format!("{control} {beyond}"));
            }
        }
    }
    assert_none("these are not kept within their limits", wrong.into_iter());
}

#[test]
fn setting_a_control_to_its_default_changes_nothing() {
    let wrong = played().filter_map(|control| {
        // Setting one stage of an envelope discards the defaults of the others, and `clip` holds a sample like a note.
        let is_stage = ["attack", "decay", "sustain", "release"].iter().any(|stage| control.name().ends_with(stage));
        let default = match control.row().default {
            _ if is_stage || control == Control::CLIP => return None,
            Fallback::Unset => return None,
            Fallback::Number(number) => number.to_string(),
            Fallback::Word(word) => word.to_owned(),
        };
        let code =
            if control.row().group == "sampling" { "s oh*2 # loop 1".to_owned() } else { all_turned_on(control) };
        (render(&code) != render(&with(&code, control, default))).then(|| format!("{control} in {code}"))
    });
    assert_none("these have another default than their rows give", wrong);
}

/// A score in which every source and effect that `control` could belong to is on, and `control` itself is unset.
fn all_turned_on(control: Control) -> String {
    let sound = match control {
        Control::S => "",
        Control::UNISON | Control::DETUNE | Control::SPREAD => "# s supersaw",
        Control::PW | Control::PWRATE => "# s pulse # pwsweep 0.4",
        Control::PWSWEEP => "# s pulse # pwrate 2",
        Control::DENSITY => "# s crackle",
        Control::DRIVE => "# s saw # ftype ladder",
        _ => "# s saw",
    };
    let operator = control.operator().unwrap_or(1);
    let chain = String::from_iter((1..=operator).map(|each| format!(" # fm{each} 1")));
    format!(
        "other: note e3 # s saw # orbit 2\ncolor red*2 {sound}{chain} # fmdecay{operator} 0.3 # vib 3 # pdecay 0.2 \
         # lpf 3000 # lpdecay 0.2 # hpf 100 # hpdecay 0.2 # bpf 500 # bpdecay 0.2 {} # shape 0.2 # distort 1 # tremolo 3 \
         # tremoloshape tri # compressor -20 # phaser 1 # delay 0.3 # room 0.3 # duckorbit 2",
        if control.name().ends_with("skew") {
            "# lpdepth 1 # hpdepth 1 # bpdepth 1"
        } else {
            "# lpskew 0.4 # hpskew 0.4 # bpskew 0.4"
        }
    )
}

#[test]
fn an_exponential_fm_envelope_falls_sooner_than_a_linear_one() {
    let unsteadiness = |curve: &str| {
        let sound = Audio::of(&format!("note a4 # s sine # sustain 1 # fm 8 # fmdecay 2 # fmenv {curve}")).left;
        let steps = Vec::from_iter(between(&sound, 0.9, 1.1).windows(2).map(|pair| pair[1] - pair[0]));
        rms(&steps)
    };
    assert!(unsteadiness("linear") > 2.0 * unsteadiness("exponential"));
}

#[test]
fn a_sawtooth_tremolo_falls_through_each_turn() {
    let sound = Audio::of("note a4 # s sine # sustain 1 # tremolo 1 # tremoloshape sawtooth").left;
    let levels = [0.1, 0.4, 0.7].map(|from| rms(between(&sound, from, from + 0.1)));
    assert!(levels[0] > levels[1] && levels[1] > levels[2], "{levels:?}");
}
