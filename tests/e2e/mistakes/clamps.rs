//! A number that the built-in sound plays as its limit is told once, at its place.

use crate::support::audio::Audio;
use crate::support::mistakes::check;
use crate::support::studio::Studio;
use crate::support::{BINARY, finish};

/// The code and the text of each diagnostic.
fn found(code: &str) -> Vec<String> {
    check(code).iter().map(|each| format!("{} {}", each.code, each.place.text())).collect()
}

#[test]
fn check_points_at_the_first_number_beyond_a_limit() {
    assert_eq!(found("s bd*4 # delay 0.5 # dfb [0.5 1 1.1 1.2]"), ["clamped 1"]);
    assert_eq!(check("s bd # delay 0.5 # dfb 1")[0].message, "`dfb` goes no higher than 0.98");
    assert_eq!(found("s bd*8 # unison (sine # range 90 120)"), ["clamped (sine # range 90 120)"]);
    assert_eq!(found("s bd # duckorbit 2:3 # duckdepth 1:1.5").len(), 1);
    assert_eq!(found("s bd # unison <1!40 101>"), ["clamped 101"]);
}

#[test]
fn nothing_is_added_for_a_zero_another_output_or_what_is_said_better() {
    assert!(found("note c3 # attack 0 # release 0 # shape 1").is_empty());
    assert!(found("s bd # unison 101 # osc superdirt").is_empty());
    assert_eq!(found("s bd # pan 50"), ["out-of-range 50"]);
    assert!(!Audio::render(&["-e", "s bd # pan 50", "--cycles", "1"]).1.contains("clamped"));
}

#[test]
fn an_echo_can_be_too_long_at_one_tempo_and_not_at_another() {
    let echo = "s cp # delay 0.5 # delaysync 4";
    assert!(found(&format!("setcps 8\n{echo}")).is_empty());
    assert_eq!(found(&format!("setcps 0.05\n{echo}")), ["clamped 4"]);
    assert!(found(&format!("setcps 0.05\n{echo} # delaytime 0.2")).is_empty());
}

#[test]
fn the_player_tells_only_what_the_check_could_not() {
    let studio = Studio::new();
    let foreseen = "s bd*4 # unison [101 102]";
    let slowed_by_another = "setcps 8\na: s bd # cps 0.05\nb: s [~ cp]*200 # delay 0.5 # delaysync 4";
    for command in ["render --short --seconds 1 -o a.wav", "play --short --no-audio --cycles 0.01"] {
        for (code, place) in [(foreseen, ":1:18: warning[clamped]"), (slowed_by_another, ":3:41: warning[clamped]")] {
            let code = format!("{code} # gain 0.01 # delayfeedback 0");
            let said = finish(studio.command(BINARY, &format!("{command} -e")).arg(&code)).stderr;
            assert!(said.contains(place) && said.matches("[clamped]").count() == 1, "{command}: {said}");
        }
    }
}
