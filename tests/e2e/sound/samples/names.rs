//! The names that a sample answers to, and the notes in them.

use super::*;

#[test]
fn notes_in_names_key_a_folder_unless_n_chooses() {
    let desk = Desk::new();
    // No file is at the pitch that it claims, so that each can be told from the others.
    for (note, hz) in [("A3", 200.0), ("C#5", 900.0), ("Eb4", 500.0), ("pedal", 100.0)] {
        desk.tone(&format!("samples/Felt Piano/Felt Piano {note}.wav"), hz);
    }
    assert_steps(&desk.play("note [a3 a2 ds4 cs5 cs6] # s felt_piano"), &[200.0, 100.0, 500.0, 900.0, 1800.0]);
    assert_steps(&desk.play("freq 220 # s 'felt piano'"), &[200.0]);
    assert_steps(&desk.play("s [felt_piano felt_piano:1 felt_piano:3]"), &[200.0, 900.0, 100.0]);
    assert_steps(&desk.play("n [0 2] # note c3 # s felt_piano"), &[400.0, 1000.0]);
    assert!(desk.strd(&["sounds", "--json", "felt"]).stdout.contains(r#""pitched":true"#));

    desk.write("samples/Felt Piano/Felt Piano A3.wav", "not a sound at all");
    assert_steps(&desk.play("note ds3 # s felt_piano"), &[250.0]);
}

#[test]
fn a_list_in_a_map_is_keyed_only_if_the_map_says_so() {
    let desk = Desk::new();
    desk.tone("samples/x/A3.wav", 200.0);
    desk.tone("samples/x/A4.wav", 500.0);
    let map =
        r#"{"plain": ["x/A3.wav", "x/A4.wav"], "keyed": ["x/A3.wav", "x/A4.wav"], "_notes": {"keyed": [57, 69]}}"#;
    desk.write("samples/strudel.json", map);
    assert_steps(&desk.play("note [c3 a4] # s [plain keyed]"), &[400.0, 500.0]);
}

#[test]
fn a_name_keeps_its_dashes_and_zeros() {
    let desk = Desk::new();
    for (name, hz) in [("å–x", 200.0), ("007", 300.0), ("2×4 (Bob’s)", 400.0), ("08", 500.0), ("8", 600.0)] {
        desk.tone(&format!("samples/{name}.wav"), hz);
    }
    let code = "s [('å–x') å-x 007 ('007') ('2_4_bob_s') ('08') 8]";
    let (sound, said) = desk.render(&["-e", code]);
    assert_steps(&sound, &[200.0, 200.0, 300.0, 300.0, 400.0, 500.0, 600.0]);
    assert!(!said.contains("Warning"), "{said}");
}

#[test]
fn a_slip_in_a_name_with_spaces_is_mended_with_a_word() {
    let desk = Desk::new();
    desk.tone("samples/Felt Piano/1.wav", 200.0);
    assert!(desk.strd(&["check", "-e", "s felt_pino"]).stderr.contains("`felt_piano`?"));
    assert!(desk.strd(&["check", "-e", "s [1]"]).stderr.contains("don't have a sound called `1`"));
}

#[test]
fn a_file_is_found_and_played_by_its_name() {
    let desk = Desk::new();
    let built_in = desk.play("s bd");
    for (name, hz) in [("one/Big Thump 01", 200.0), ("one/bd", 300.0), ("one/zap", 400.0), ("two/zap", 500.0)] {
        desk.tone(&format!("samples/{name}.wav"), hz);
    }
    let code = "s [big_thump_01 ('Big Thump 01') ('big thump 01.wav') one_bd zap two_zap]";
    assert_steps(&desk.play(code), &[200.0, 200.0, 200.0, 300.0, 400.0, 500.0]);
    assert_eq!(desk.play("s bd"), built_in);
    let found = desk.strd(&["sounds", "thump"]).stdout;
    assert!(found.starts_with("big_thump_01") && found.contains("one:1"), "{found}");
    let found = desk.strd(&["sounds", "zap"]).stdout;
    assert!(found.starts_with("zap") && found.contains("two_zap"), "{found}");
    for name in ["big_thump_01", "Big Thump 01"] {
        assert_eq!(desk.strd(&["sounds", "play", name, "--no-audio"]).stderr, "Playing: s [big_thump_01]\n");
    }
}

#[cfg(unix)]
#[test]
fn a_tilde_is_the_home_folder() {
    let desk = Desk::new();
    desk.tone("me/Music/zap.wav", 200.0);
    desk.write("me/kit.strd", "samples '~/Music'");
    for (option, first) in
        [("--plain", "samples '~/Music'"), ("--plain", "use '~/kit.strd'"), ("--samples=~/Music", "")]
    {
        let mut command = desk.command(&["check", option, "-e", &format!("{first}\ns zap")]);
        assert_eq!(finish(command.env("HOME", desk.path("me"))).stderr, "No mistakes found.\n");
    }
}
