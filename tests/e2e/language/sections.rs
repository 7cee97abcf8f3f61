//! Tracks that rest in a section, and starting from a section by its name.

use crate::support::audio::Audio;
use crate::support::mistakes::check;
use crate::support::piped::Piped;
use crate::support::studio::Studio;
use crate::support::{BINARY, finish, strd};

const SONG: &str = "let form = <intro@2 verse@3 chorus@2 verse@3>
drums: form # sections (verse: s <bd sd>, chorus: s hh*4)
keys: form # sections (intro: note c4, chorus: note <e4 g4>)";

fn query(code: &str, options: &str) -> String {
    let outcome = strd(&[&["query", "--json", "-e", code], &Vec::from_iter(options.split(' '))[..]].concat());
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    outcome.stdout
}

/// The code and the text of each diagnostic.
fn found(code: &str) -> Vec<String> {
    check(code).iter().map(|each| format!("{} {}", each.code, each.place.text())).collect()
}

#[test]
fn a_missing_part_is_a_rest_for_sections_and_still_a_mistake_for_pick() {
    let spelt_out = SONG
        .replace("sections (verse", "pickRestart (intro: silence, verse")
        .replace("sections (intro", "pickRestart (verse: silence, intro");
    assert_eq!(query(SONG, "--to 20"), query(&spelt_out, "--to 20"));
    assert!(found(SONG).is_empty());
    assert!(found(&SONG.replace("sections", "pickRestart")).contains(&"missing-key intro".to_owned()));
    assert_eq!(query("<0 2 -1> # sections (s bd, s sd)", "--to 3"), query("s <bd ~ ~>", "--to 3"));
}

#[test]
fn a_misspelt_section_is_found_in_the_form_or_in_a_track() {
    assert_eq!(found(&SONG.replace("verse@3>", "verse@40 outro>")), ["unknown-section outro"]);
    let slip = SONG.replace("intro: note c4", "intro: note c4, vesre: note d4");
    assert_eq!(found(&slip), ["unknown-section vesre"]);
    assert_eq!(check(&slip)[0].fixes[0].apply(&slip), slip.replace("vesre", "verse"));
    assert!(found(&SONG.replace("<intro@2 verse@3 chorus@2 verse@3>", "<chorus>")).is_empty());
    assert!(found(&SONG.replace("keys:", "_keys:")).is_empty());
}

#[test]
fn a_section_of_any_kind_of_arrangement_is_found() {
    let arranged = "let a = s bd\nlet chorus = s hh*4\narrange ((2, a), (1.5, s sd), (2, chorus), (2, chorus))";
    let picked = "<a@2 b c>/2 # pickRestart (a: s bd, b: s sd, c: s hh)";
    for (code, section, span) in [
        (SONG, "chorus", "5 --to 6"),
        (SONG, "verse", "2 --to 3"),
        (arranged, "chorus", "3.5 --to 4.5"),
        (picked, "c", "6 --to 7"),
    ] {
        let events = query(code, &format!("--from {section}"));
        assert!(!events.is_empty() && events == query(code, &format!("--from {span}")), "{code}");
    }
}

#[test]
fn every_command_starts_from_a_section() {
    let [named, counted] = ["chorus", "5"].map(|from| Audio::render(&["-e", SONG, "--from", from, "--cycles", "1"]).0);
    assert!(named.peak() > 0.1 && named.left == counted.left);
    let [named, counted] = ["chorus", "5"].map(|from| strd(&["show", "-e", SONG, "--from", from]).stdout);
    assert!(!named.is_empty() && named == counted);

    let studio = Studio::new();
    finish(studio.command(BINARY, "play --no-audio --from chorus --cycles 0.1 -e").arg(SONG));
    assert!(crate::support::piped::journals(&studio)[0].contains(r#""to":5"#));
    let mut prompt = Piped::start(&studio, &mut studio.command(BINARY, "--no-audio"));
    for line in SONG.lines().chain([":seek chorus", ":seek vers"]) {
        prompt.enter(line);
    }
    prompt.leave();
    assert!(studio.log().contains("At cycle 5.") && studio.log().contains("Did you mean `verse`?"), "{}", studio.log());
}

#[test]
fn an_unknown_section_is_refused_with_those_that_there_are() {
    let studio = Studio::new();
    for command in ["query", "show", "play --no-audio", "render --cycles 1 -o a.wav", "render --cycles 1 -o a.mid"] {
        let outcome = finish(studio.command(BINARY, &format!("{command} --from chorsu -e")).arg(SONG));
        let advice = "Did you mean `chorus`? The sections are `intro`, `verse` and `chorus`";
        assert!(outcome.status == Some(1) && outcome.stderr.replace('\n', " ").contains(advice), "{outcome:?}");
    }
    assert!(strd(&["query", "-e", "s bd", "--from", "verse"]).stderr.contains("names none"));
}
