//! `strd import`. The expected events were recorded from Strudel 1.2.6 and Tidal 1.7.

use std::fs;

use serde_json::Value as Json;
use strd::load::Loaded;
use strd_lang::{Imported, Language, NoFiles};

use crate::support::events::run_case;
use crate::support::{repository, strd};

fn import(text: &str, language: Language) -> Imported {
    strd_lang::import("song", text, language, strd_stdlib::library(), &mut NoFiles)
}

/// Gives how many cases there are.
fn keep_their_events(files: &[&str], key: &str, language: Language) -> usize {
    let (mut count, mut misses) = (0, Vec::new());
    for name in files {
        let text = fs::read_to_string(repository(&format!("tests/cases/{name}.jsonl"))).unwrap();
        for mut case in text.lines().map(|line| serde_json::from_str::<Json>(line).unwrap()) {
            let Some(song) = case[key].as_str().map(String::from) else { continue };
            // The recorded events have SuperDirt's numbers.
            let score = format!("let fromDirt orbit = id\n{}", import(&song, language).score);
            (case["code"], count) = (score.as_str().into(), count + 1);
            misses.extend(run_case(&case).err().map(|why| format!("{song}\n{score}    {why}\n")));
        }
    }
    assert!(misses.is_empty(), "{} of {count} differ:\n{}", misses.len(), misses.join("\n"));
    count
}

#[test]
fn strudels_programs_keep_their_events() {
    let files = ["controls", "functions", "language", "mixed", "notation", "import-strudel"];
    assert!(keep_their_events(&files, "strudel", Language::Strudel) > 1_530);
}

#[test]
fn tidals_programs_keep_their_events() {
    assert!(keep_their_events(&["import-tidal"], "tidal", Language::Tidal) > 100);
}

#[test]
fn whole_songs_read_well_and_every_change_is_told() {
    for name in ["night-bus.js", "set.tidal"] {
        let path = repository("tests/songs").join(name).display().to_string();
        let outcome = strd(&["import", "--short", &path]);
        assert!(outcome.status == Some(0) && !Loaded::new("song", &outcome.stdout).has_errors(), "{outcome:?}");
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, format!("{}\n{}", outcome.stdout, outcome.stderr.replace(&path, name)));
        });
    }
}

#[test]
fn a_link_is_read_and_no_file_is_written_over_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.strd").display().to_string();
    let link = "https://strudel.cc/#Ly8gw6kKcygiYmQgc2QiKS5mYXN0KDIpCg%3D%3D";
    assert_eq!(strd(&["import", link, "-o", &path]).status, Some(0));
    assert_eq!(fs::read_to_string(&path).unwrap(), "// é\ns [bd sd] # fast 2\n");
    fs::write(&path, "s cp").unwrap();
    assert!(strd(&["import", link, "-o", &path]).stderr.contains("--force"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "s cp");
    assert!(strd(&["import", "https://strudel.cc/?a1b2"]).stderr.contains("holds no code"));
}

#[test]
fn what_older_songs_meant_is_kept_with_a_warning() {
    for (song, meant, code) in [
        ("note('c', 'e', 'g')", "note [c e g]", "imported-differently"),
        ("register('ply', (n, p) => p.odd(n))\ns('bd').ply(2)", "s bd*2", "not-imported"),
    ] {
        let Imported { score, diagnostics, .. } = import(song, Language::Strudel);
        crate::support::events::same_onsets(&score, meant).unwrap_or_else(|why| panic!("{score}{why}"));
        assert_eq!(Vec::from_iter(diagnostics.iter().map(|each| each.code)), [code], "{score}");
    }
}

#[test]
fn comments_and_strings_never_become_code() {
    for (song, language) in [
        ("// a\u{85}s cp\ns(\"bd\").odd('*/ # s cp /*').bank('a\\'b')", Language::Strudel),
        ("-- a\u{2028}s cp\nd1 $ s \"bd\" {- */ # s cp /* -} # odd \"\u{85}s cp\"", Language::Tidal),
    ] {
        let score = import(song, language).score;
        crate::support::events::same_onsets(&score, "s bd").unwrap_or_else(|why| panic!("{score}{why}"));
    }
}

#[test]
fn huge_and_deep_songs_end_with_a_warning() {
    let doubling = (0..60).map(|index| format!("const a{} = a{index} + a{index}\n", index + 1));
    let inlining = (0..60).map(|index| format!("let a{} = cat [a{index}, a{index}, \"c\"]\n", index + 1));
    for (song, language) in [
        (format!("s({}1{})", "[".repeat(20_000), "]".repeat(20_000)), Language::Strudel),
        (format!("n({}1)", "1 + ".repeat(20_000)), Language::Strudel),
        (format!("s('a'){}", ".stack(s('b'))".repeat(5_000)), Language::Strudel),
        (format!("const a0 = 'ab'\n{}mini(a60)", String::from_iter(doubling)), Language::Strudel),
        (format!("d1 $ {}s \"a\"", "rev $ ".repeat(20_000)), Language::Tidal),
        (format!("d1 $ {}", "(".repeat(20_000)), Language::Tidal),
        (format!("let a0 = \"e\"\n{}d1 $ note a60", String::from_iter(inlining)), Language::Tidal),
    ] {
        let Imported { diagnostics, .. } = import(&song, language);
        assert!(diagnostics.iter().any(|each| each.code == "not-imported"), "{}", &song[..40]);
    }
}

#[test]
fn a_song_that_is_cut_anywhere_still_gives_a_score() {
    for (name, language) in [("night-bus.js", Language::Strudel), ("set.tidal", Language::Tidal)] {
        let (song, mut random) =
            (fs::read_to_string(repository("tests/songs").join(name)).unwrap(), fastrand::Rng::with_seed(1));
        for _ in 0..300 {
            let start = song.floor_char_boundary(random.usize(..song.len()));
            let cut = format!("{}{}", &song[..start], &song[song.floor_char_boundary(start + random.usize(1..60))..]);
            let score = import(&cut, language).score;
            assert!(!Loaded::new("song", &score).has_errors(), "{cut}\n{score}");
        }
    }
}
