//! SFZ instruments.

use super::formats::{chunk, format, frames, riff};
use super::*;

/// With three tones, of 200, 500 and 900 Hz, and the instrument `keys`.
fn with_instrument(text: &str) -> Desk {
    let desk = Desk::new();
    for (name, hz) in [("Low One", 200.0), ("mid", 500.0), ("high", 900.0)] {
        desk.tone(&format!("samples/Set/Audio/{name}.wav"), hz);
    }
    desk.write("samples/Set/Keys.sfz", format!("<control> default_path=audio\\\r\n{text}"));
    desk
}

#[test]
fn keys_velocities_and_tunings_choose_what_plays() {
    let desk = with_instrument(
        "// sample=high.wav\n#define $TOP 72\n<group>lokey=c3 hikey=b3 pitch_keycenter=c3 /* two\nlayers */\n\
         <region>sample=low one.wav hivel=63<region> lovel=64 sample=MID.wav // loud\n\
         <group> <region> sample=high.wav key=$TOP transpose=-11 tune=-100\n#include \"more.inc\"",
    );
    desk.write("samples/Set/more.inc", "<region> sample=mid.wav lokey=96 hikey=127 pitch_keytrack=0");
    let sound = desk.play("note [48 48 36 72 100] # velocity [0.3 1 1 1 1] # s keys");
    assert_steps(&sound, &[200.0, 500.0, 250.0, 450.0, 500.0]);
    assert_steps(&desk.play("s [keys set]"), &[500.0, 500.0]);
}

#[test]
fn only_what_a_plain_key_would_sound_plays_and_n_takes_the_turns() {
    let desk = with_instrument(
        "<global> key=48 <region> sample=mid.wav seq_length=2 <region> sample=high.wav seq_length=2 seq_position=2\n\
         <group> sample=low one.wav <region> trigger=release <region> locc64=64 <region> sw_last=1 sw_default=2\n\
         <group> key=60 <region> sample=mid.wav hirand=0.5 <region> sample=high.wav lorand=0.5",
    );
    let sound = desk.play("note [48!3 60!2] # n [0 1 2 0 1] # s keys");
    assert_steps(&sound, &[500.0, 900.0, 500.0, 500.0, 900.0]);
    assert!(level_at(between(&sound, 0.05, 0.15), 200.0) < 0.01);
}

#[test]
fn level_sides_loop_and_release_are_as_it_says() {
    let desk = with_instrument(
        "<region> sample=mid.wav key=48 volume=-6.0206 pan=-100 loop_mode=loop_continuous loop_start=960 loop_end=1919 \
         ampeg_release=0.78\n<region> sample=marked.wav key=60 <region> sample=marked.wav key=62 loop_mode=one_shot",
    );
    let marks = [0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 800, 1599, 0, 0_u32].map(u32::to_le_bytes).concat();
    let marked = riff(&[&chunk("fmt ", &format(1, 16)), &chunk("data", &frames(400.0)), &chunk("smpl", &marks)]);
    desk.write("samples/Set/Audio/marked.wav", marked);
    let sound = desk.play("note [48 ~] # s keys # gain 1");
    assert_near(level_at(between(&sound, 0.5, 0.9), 500.0), 0.25 * 2_f64.sqrt());
    assert_near(level_at(between(&sound, 1.19, 1.21), 500.0), 0.025 * 2_f64.sqrt());
    assert!(peak(&Audio::read(&desk.path("out.wav")).right) < 1e-6);
    assert_near(level_at(between(&desk.play("note 60 # s keys # gain 1"), 1.5, 1.9), 400.0), 0.5);
    let shot = desk.play("note 62 # s keys # gain 1 # nudge 0 |> fast 32 |> mask [1 0!31]");
    assert!(peak(between(&shot, 0.4, 0.5)) > 0.4 && peak(between(&shot, 0.6, 2.0)) == 0.0);
}

#[test]
fn a_folder_of_the_same_name_keeps_its_numbers() {
    let desk = Desk::new();
    desk.tone("samples/harp/1.wav", 200.0);
    desk.tone("samples/harp/2.wav", 500.0);
    desk.write("samples/harp/harp.sfz", "<region> sample=2.wav");
    assert_steps(&desk.play("s [harp harp:1]"), &[200.0, 500.0]);
    assert_steps(&desk.play("note c5 # s harp"), &[1000.0]);
}

#[cfg(unix)]
#[test]
fn a_library_that_is_linked_into_the_folder_plays() {
    let desk = Desk::new();
    desk.tone("disk/harp/wav/1.wav", 200.0);
    desk.write("disk/harp/programs/soft.sfz", "<region> sample=../wav/1.wav key=48");
    std::os::unix::fs::symlink(desk.path("disk/harp"), desk.path("samples/harp")).unwrap();
    assert_steps(&desk.play("s soft"), &[200.0]);
}

#[test]
fn a_bad_one_is_named_with_its_reason() {
    let doubling: String = (0..40).map(|at| format!("#define $V{}x $V{at}x$V{at}x\n", at + 1)).collect();
    for (text, reason) in [
        ("<group> key=60", "no region"),
        (&"<REGION>".repeat(40_000), "more than 32768 regions"),
        ("#include \"keys.sfz\"", "includes itself"),
        ("#include \"gone.inc\"", "`gone.inc`, but it is not there"),
        (&format!("#define $V0x ab\n{doubling}"), "larger than 16 MB"),
        ("<region> sample=../../../private.wav", "outside its pack"),
    ] {
        let desk = with_instrument(&text.replace("<region>", "<control> default_path=Audio/ <region>"));
        desk.tone("private.wav", 300.0);
        let said = desk.strd(&["check", "--json", "-e", "s keys"]).stdout;
        assert!(said.contains(reason), "{reason}: {said}");
    }
}
