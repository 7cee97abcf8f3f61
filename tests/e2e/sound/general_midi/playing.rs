//! A font's releases and LFOs, compressed fonts, and fonts with parts that cannot play.

use super::*;

const LFO_TO_PITCH: u16 = 5;
const VIBRATO_TO_PITCH: u16 = 6;
const LFO_TO_CUTOFF: u16 = 10;
const LFO_TO_VOLUME: u16 = 13;
const LFO_FREQUENCY: u16 = 22;
const VIBRATO_DELAY: u16 = 23;
const VIBRATO_FREQUENCY: u16 = 24;
const RELEASE: u16 = 38;
/// In cents above 8.176 Hz.
const ONE_HZ: i16 = -3638;

/// How many decibels louder than a plain note it is around a second.
fn decibels(audio: &Audio, second: f64) -> f64 {
    20.0 * (rms(between(&audio.left, second - 0.0125, second + 0.0125)) * 2_f64.sqrt() / 0.24).log10()
}

#[test]
fn a_note_has_the_release_of_its_font_unless_it_sets_its_own() {
    let zones: &[Zone] = &[&[(RELEASE, 0)]];
    let released = violin(&[zones], "note 69 # clip 0.25");
    for (second, wanted) in [(0.4, 0.0), (0.6, -10.0), (0.9, -40.0)] {
        assert!((decibels(&released, second) - wanted).abs() < 0.5, "{second}: {}", decibels(&released, second));
    }
    assert_eq!(peak(between(&released.left, 1.3, 2.0)), 0.0);
    assert_eq!(peak(between(&violin(&[zones], "note 69 # clip 0.25 # release 0.05").left, 0.56, 2.0)), 0.0);

    let until_release = violin(&[&[&[(RELEASE, 2400), (MODE, 3)]]], "note 69 # clip 0.25");
    assert!(decibels(&until_release, 0.4) > -1.0 && peak(between(&until_release.left, 0.6, 2.0)) == 0.0);
    let mixed = violin(&[&[&[(RELEASE, 0), (PAN, 500)], &[(PAN, -500)]]], "note 69 # clip 0.25");
    assert!(peak(between(&mixed.left, 0.52, 2.0)) < 1e-6 && peak(between(&mixed.right, 0.6, 0.7)) > 0.01);
}

#[test]
fn its_lfos_move_the_pitch_the_level_and_the_filter() {
    let off = |audio: &Audio, second: f64| cents(pitch(between(&audio.left, second - 0.01, second + 0.01)), 440.0);
    let vibrato =
        violin(&[&[&[(VIBRATO_TO_PITCH, 100), (VIBRATO_FREQUENCY, ONE_HZ), (VIBRATO_DELAY, -1200)]]], "note 69");
    for (second, wanted) in [(0.25, 0.0), (0.75, 100.0), (1.0, 0.0), (1.25, -100.0)] {
        assert!((off(&vibrato, second) - wanted).abs() < 4.0, "{second}: {}", off(&vibrato, second));
    }
    let both = violin(&[&[&[(LFO_TO_PITCH, -50), (LFO_TO_VOLUME, 60), (LFO_FREQUENCY, ONE_HZ)]]], "note 69");
    assert!((off(&both, 0.25) + 50.0).abs() < 3.0);
    assert!((decibels(&both, 0.25) - 6.0).abs() < 0.5 && (decibels(&both, 0.75) + 6.0).abs() < 0.5);
    let wah = violin(&[&[&[(CUTOFF, 6900), (LFO_TO_CUTOFF, 2400), (LFO_FREQUENCY, ONE_HZ)]]], "note 69");
    assert!(decibels(&wah, 0.25) > -1.0 && decibels(&wah, 0.75) < -20.0);
}

/// A font with one of its chunks changed. Nothing is padded.
fn with_chunk(font: &[u8], name: &[u8], change: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let at = font.windows(4).position(|each| each == name).unwrap();
    let list = font[..at].windows(4).rposition(|each| each == b"LIST").unwrap();
    let size = |at: usize| u32::from_le_bytes(font[at + 4..at + 8].try_into().unwrap()) as usize;
    let body = change(&font[at + 8..][..size(at)]);
    let mut changed = [&font[..at + 8], &body, &font[at + 8 + size(at)..]].concat();
    for holder in [0, list, at] {
        changed[holder + 4..holder + 8].copy_from_slice(&((size(holder) + body.len() - size(at)) as u32).to_le_bytes());
    }
    changed
}

#[test]
fn a_compressed_font_plays_and_loops() {
    let user = User::new();
    let mut sox = Command::new("sox");
    sox.args(["-n", "-r", "22000", "-C", "8"]).arg(user.0.path().join("a4.ogg"));
    assert_eq!(finish(sox.args("synth 0.2 sine 440 vol 0.5".split(' '))).status, Some(0));
    let ogg = fs::read(user.0.path().join("a4.ogg")).unwrap();
    // It lies between two others, and leaves its chunk with an odd size.
    let start = ogg.len() as u32;
    let sound = [&ogg[..], &ogg, &ogg[..101]].concat();
    let compressed = with_chunk(&with_chunk(&font(&[&[&[]]]), b"smpl", |_| sound.clone()), b"shdr", |header| {
        let places = [start, 2 * start, 1000, 3000].map(u32::to_le_bytes).concat();
        [&header[..20], &places, &header[36..44], &[0x11], &header[45..]].concat()
    });
    user.save("soundfonts/small.sf3", &compressed);
    let (audio, said) = user.render(user.strd().arg("render"), "s gm_violin # note 69", 2);
    assert_plays(&audio, 69.0);
    assert!((decibels(&audio, 1.5) + 6.0).abs() < 0.5 && !said.contains("small.sf3"), "{said}");
}

#[test]
fn a_part_that_cannot_play_costs_only_itself() {
    const RECORDING: u16 = 53;
    let good = font(&[&[&[(RECORDING, 1)], &[(RECORDING, 2)], &[(RECORDING, 3)], &[(RECORDING, 9)], &[]], &[]]);
    let odd = with_chunk(&good, b"shdr", |table| {
        let changed = |at: usize, bytes: &[u8]| [&table[..at], bytes, &table[at + bytes.len()..46]].concat();
        let (empty, in_rom, outside) = (changed(24, &[0; 4]), changed(45, &[0x80]), changed(27, &[0x7f]));
        [&table[..46], &empty, &in_rom, &outside, &table[46..]].concat()
    });
    // A first preset that has no zones.
    let odd = with_chunk(&odd, b"phdr", |table| [&table[..38], table].concat());
    let user = User::new();
    let (audio, said) = user.play(user.save("odd.sf2", &odd), "s gm_violin # note 69 # n [0 1]", 2);
    assert!(decibels(&audio, 0.5).abs() < 0.5 && decibels(&audio, 1.5).abs() < 0.5, "{said}");
    assert!(!said.contains("odd.sf2"), "{said}");
}
