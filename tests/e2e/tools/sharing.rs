//! What `strd share` puts inside a page.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::support::studio::Studio;
use crate::support::{BINARY, finish, repository};

/// Shares a file as `out.html`, and gives the bundle in that.
fn shared(studio: &Studio, file: &str) -> Value {
    let outcome = finish(studio.command(BINARY, "share -o out.html").arg(file));
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    let page = studio.read("out.html");
    assert!(!page.contains(studio.folder.path().to_str().unwrap()), "it tells where its maker keeps things");
    serde_json::from_str(page.split_once('>').unwrap().1.split_once('<').unwrap().0).unwrap()
}

#[test]
fn a_page_has_the_used_files_and_only_the_samples_that_play() {
    let studio = Studio::new().with_page();
    let score = "// </script><!--\nuse 'parts/kit.strd'\n$: voice\n_later: s muted\n";
    studio.write("song.strd", score);
    studio.write("parts/kit.strd", "let voice = s hum # bank own");
    for name in ["own_hum", "muted", "unused"] {
        studio.write(&format!("samples/{name}.mp3"), fs::read(repository("tests/cases/tone-440.mp3")).unwrap());
    }
    let bundle = shared(&studio, "song.strd");
    assert_eq!((&bundle["format"], &bundle["text"]), (&json!(1), &json!(score)));
    assert_eq!(bundle["texts"], json!({"parts/kit.strd": "let voice = s hum # bank own"}));
    let sounds = Vec::from_iter(bundle["sounds"].as_object().unwrap().keys());
    assert_eq!(sounds, ["samples/00000.sample", "samples/00001.sample", "samples/strudel.json"]);
}

#[test]
fn a_page_keeps_the_notes_of_folders_and_instruments() {
    let studio = Studio::new().with_page();
    studio.write("song.strd", "note c4 # s [harp keys]");
    studio.write("samples/keys.sfz", "<region> sample=harp/E4.mp3 pitch_keycenter=50");
    for note in ["A3", "E4"] {
        studio.write(&format!("samples/harp/{note}.mp3"), fs::read(repository("tests/cases/tone-440.mp3")).unwrap());
    }
    let map = shared(&studio, "song.strd")["sounds"]["samples/strudel.json"].clone();
    let map: Value = serde_json::from_slice(&BASE64_STANDARD.decode(map.as_str().unwrap()).unwrap()).unwrap();
    let files = ["00000.sample", "00001.sample"];
    assert_eq!(map, json!({"_notes": {"harp": [57, 64]}, "harp": files, "keys": {"50": [files[1]]}}));
}

#[test]
fn a_journal_of_format_1_becomes_a_performance() {
    let studio = Studio::new().with_page();
    let bundle = shared(&studio, repository("tests/journals/format-1.journal").to_str().unwrap());
    assert!(bundle["performance"]["seconds"].as_f64().unwrap() > 0.0);
    studio.write("again.journal", bundle["performance"]["journal"].as_str().unwrap());
    fs::copy(repository("tests/journals/format-1.journal"), studio.path("first.journal")).unwrap();
    let [first, again] = ["first", "again"].map(|name| {
        let outcome = finish(&mut studio.command(BINARY, &format!("render --journal {name}.journal -o {name}.mid")));
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        fs::read(studio.path(&format!("{name}.mid"))).unwrap()
    });
    assert_eq!(first, again);
}

#[test]
fn it_writes_over_nothing_by_a_slip_and_shares_no_mistake() {
    let studio = Studio::new().with_page();
    for (file, text) in [("song.strd", "s bd"), ("song.html", "mine"), ("wrong.strd", "s [bd")] {
        studio.write(file, text);
    }
    for arguments in ["song.strd", "song.strd -o song.strd", "wrong.strd -o song.html"] {
        assert_eq!(finish(&mut studio.command(BINARY, &format!("share {arguments}"))).status, Some(1), "{arguments}");
    }
    assert_eq!([studio.read("song.strd"), studio.read("song.html")], ["s bd", "mine"]);
}
