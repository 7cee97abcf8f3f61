//! `strd describe`. Read a changed snapshot aloud before accepting it.

use std::fs;

use crate::support::studio::Studio;
use crate::support::{BINARY, finish, strd};

const SCORE: &str = "setbpm 100
let tune = n <[0 2] 4>
drums: s [bd ~ sd ~, hh*8] # every 2 rev
lead: tune # scale C4:minor
  # s piano # lpf [400 900]
_off: s cp";

#[test]
fn a_score_is_told_in_sentences_with_the_line_of_each_sound() {
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("describe", strd(&["describe", "-e", SCORE]).stdout);
    });
    let one = strd(&["describe", "-e", SCORE, "--track", "lead", "--from", "1", "--cycles", "1"]).stdout;
    assert!(one.contains("line 2 plays note G4") && !one.contains("drums") && !one.contains("Eb4"), "{one}");
}

#[test]
fn odd_scores_get_a_short_answer() {
    for (code, wanted) in [("sine", "It is a signal"), ("s [~]", "No sound starts"), ("s hh*9999", "over 512 sounds")] {
        let told = strd(&["describe", "-e", code]).stdout;
        assert!(told.contains(wanted) && told.lines().count() < 10, "{told}");
    }
    assert_eq!(strd(&["describe", "-e", "s bd # fsat 2"]).status, Some(1));
    assert!(strd(&["describe", "-e", "s bd", "--track", "x"]).stderr.contains("no track called `x`"));
}

#[test]
fn the_prompt_describes_what_is_playing() {
    let studio = Studio::new();
    fs::write(studio.path("typed"), "a: s bd\nb: s cp*4\n:describe b\n").unwrap();
    let told = finish(studio.command(BINARY, "--no-audio").stdin(fs::File::open(studio.path("typed")).unwrap())).stdout;
    assert!(told.contains("line 2 plays cp") && told.contains("4 times, evenly") && !told.contains("bd"), "{told}");
}
