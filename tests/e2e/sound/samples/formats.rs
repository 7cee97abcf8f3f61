//! Files that other programs read, play. One that cannot be read is named, and hides nothing.

use super::*;

pub(super) fn chunk(name: &str, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &(body.len() as u32).to_le_bytes(), body].concat()
}

pub(super) fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

/// The fields of a mono file at 8 kHz, with two bytes to a frame.
pub(super) fn format(encoding: u16, bits: u16) -> Vec<u8> {
    [encoding, 1, 8000, 0, 16_000, 0, 2, bits].iter().flat_map(|field| field.to_le_bytes()).collect()
}

/// Half a second at 8 kHz.
pub(super) fn frames(hz: f64) -> Vec<u8> {
    let frame = |at: u32| (16_384.0 * (TAU * hz * f64::from(at) / 8000.0).sin()) as i16 & !15;
    (0..4000).flat_map(|at| frame(at).to_le_bytes()).collect()
}

fn with(mut bytes: Vec<u8>, at: usize, value: &[u8]) -> Vec<u8> {
    bytes[at..at + value.len()].copy_from_slice(value);
    bytes
}

fn fixture(name: &str) -> Vec<u8> {
    fs::read(repository(&format!("tests/cases/{name}"))).unwrap()
}

/// Asserts half a second of 440 Hz that starts at once.
#[track_caller]
fn assert_is_the_tone(sound: &[f64], what: &str) {
    let level = level_at(between(sound, 0.1, 0.4), 440.0);
    assert!((level - 0.4).abs() < 0.03, "{what}: {level}");
    assert!(peak(between(sound, 0.002, 0.006)) > 0.2, "{what} starts late");
    assert!(peak(between(sound, 0.49, 0.498)) > 0.2, "{what} ends early");
    assert!(peak(between(sound, 0.55, 2.0)) < 0.001, "{what} ends late");
}

#[test]
fn a_wav_file_plays_whatever_its_oddities() {
    let (fmt, data) = (chunk("fmt ", &format(1, 16)), chunk("data", &frames(440.0)));
    let plain = riff(&[&fmt, &data]);
    let info = chunk("LIST", &[b"INFO", &chunk("INAM", b"odd")[..], &chunk("ISFT", b"me")].concat());
    let sizes = chunk("ds64", &[0, 8000, 4000, 0_u64].map(u64::to_le_bytes).concat());
    let trailer = chunk("junk", &[0x40; 4000]);
    let files = [
        ("a long fmt", riff(&[&chunk("fmt ", &[format(1, 16), vec![0; 4]].concat()), &data])),
        ("a short RIFF size", with(plain.clone(), 4, &(plain.len() as u32 - 20).to_le_bytes())),
        ("a long fact", riff(&[&fmt, &chunk("fact", &[0; 8]), &data])),
        ("no padding", riff(&[&fmt, &info, &data])),
        ("padding", riff(&[&fmt, &info, &[0], &data])),
        ("a space as padding", riff(&[&fmt, &info, b" ", &data])),
        ("12 bits", riff(&[&chunk("fmt ", &format(1, 12)), &data])),
        ("fmt last", riff(&[&data, &fmt])),
        ("no size", riff(&[&fmt, &with(data.clone(), 4, &[0; 4])])),
        ("RF64", with(riff(&[&sizes, &fmt, &with(data.clone(), 4, &[0xff; 4]), &trailer]), 0, b"RF64\xff\xff\xff\xff")),
        ("MP3 inside", riff(&[&chunk("fmt ", &format(0x55, 0)), &chunk("data", &fixture("tone-440.mp3"))])),
    ];
    let desk = Desk::new();
    for (oddity, bytes) in files {
        desk.write("samples/odd.wav", bytes);
        assert_is_the_tone(&desk.play("s odd"), oddity);
    }
    for options in ["-B -b 16", "-B -b 24 -c 2", "-B -b 32 -e float", "-e ms-adpcm -c 2", "-e a-law"] {
        let mut sox = Command::new("sox");
        sox.args(["-D", "-n", "-r", "22050"]).args(options.split(' ')).arg(desk.path("samples/odd.wav"));
        assert_eq!(finish(sox.args("synth 0.5 sine 440 vol 0.5".split(' '))).status, Some(0));
        assert_is_the_tone(&desk.play("s odd"), options);
    }
}

#[test]
fn an_mp3_plays_behind_a_large_picture() {
    let mut random = fastrand::Rng::with_seed(1);
    let picture = Vec::from_iter((0..3 << 20).map(|_| random.u8(..)));
    let size = [21, 14, 7, 0].map(|shift| (picture.len() >> shift) as u8 & 0x7f);
    let desk = Desk::new();
    desk.write("samples/song.mp3", [b"ID3\x03\0\0", &size[..], &picture, &fixture("tone-440.mp3")].concat());
    assert_is_the_tone(&desk.play("s song"), "the MP3");
}

#[test]
fn m4a_and_opus_play_from_their_first_frame_to_their_last() {
    let desk = Desk::new();
    // iTunes writes a tag where ffmpeg writes an edit list.
    let mut tagged = fixture("sounds/aac.m4a");
    let place = |name: &[u8]| tagged.windows(4).rposition(|each| each == name).unwrap();
    let (edits, extras, movie) = (place(b"edts"), place(b"udta"), place(b"moov"));
    let tag = b"\0\0\0\x4cfreeiTunSMPB\0\0\0\0data\0\0\0\x01\0\0\0\0 00000000 00000400 00000000 0000000000005622";
    tagged = with([&tagged, &tag[..]].concat(), edits, b"free");
    for name in [extras, movie] {
        let size = (tagged.len() + 4 - name) as u32;
        tagged = with(tagged, name - 4, &size.to_be_bytes());
    }
    let files =
        ["aac.m4a", "alac.m4a", "mono.opus", "left.opus"].map(|name| (name, fixture(&format!("sounds/{name}"))));
    for (name, bytes) in files.into_iter().chain([("tagged.m4a", tagged)]) {
        desk.write(&format!("samples/{name}"), bytes);
        let stem = name.split('.').next().unwrap();
        assert_is_the_tone(&desk.play(&format!("s '{stem}'")), name);
        // With `unit c` it lasts a second, so its pitch tells its length.
        let stretched = pitch(between(&desk.play(&format!("s '{stem}' # unit c")), 0.1, 0.9));
        assert!((stretched - 220.0).abs() < 0.3, "{name}: {stretched}");
    }
    desk.play("s 'left'");
    assert!(peak(&Audio::read(&desk.path("out.wav")).right) < 0.02);
}

#[test]
fn no_damage_to_a_file_stops_the_music() {
    let wav = riff(&[&chunk("fmt ", &format(1, 16)), &chunk("data", &frames(440.0)[..200])]);
    let whole = [wav, fixture("sounds/aac.m4a"), fixture("sounds/alac.m4a"), fixture("sounds/left.opus")];
    let mut random = fastrand::Rng::with_seed(3);
    let desk = Desk::new();
    for index in 0..120 {
        let mut bytes = whole[index % whole.len()].clone();
        for _ in 0..3 {
            // Headers are at one end or the other.
            let at = [random.usize(..60), bytes.len() - 1 - random.usize(..bytes.len().min(700))][random.usize(..2)];
            bytes[at] = random.u8(..);
        }
        desk.write(&format!("samples/junk/{index}.wav"), bytes);
    }
    desk.tone("samples/zap.wav", 300.0);
    let sound = desk.play("a: n (run 120) # s junk # gain 0\nb: s zap");
    assert_steps(&sound, &[300.0]);
}

#[test]
fn what_cannot_be_read_is_named_where_its_sound_is_missed() {
    let desk = Desk::new();
    desk.write("samples/memo.wma", "");
    desk.write("samples/loops/one.caf", "");
    desk.write("samples/junk.wav", "not a sound at all");
    desk.write("samples/lost.sfz", "<region> sample=gone.wav");
    desk.write("samples/pack/strudel.json", "{\n\"listed\": \"x.wav\",\n}");
    desk.tone("samples/a/b/c/d/e/buried/1.wav", 300.0);
    for (name, file, reason) in [
        ("memo", "memo.wma", "kind of file"),
        ("loops", "one.caf", "kind of file"),
        ("junk", "junk.wav", "damaged"),
        ("lost", "gone.wav", "not there"),
        ("listed", "strudel.json", "trailing comma at line 3"),
        ("buried", "buried", "more than 4 folders deep"),
    ] {
        let said = desk.strd(&["check", "--json", "-e", &format!("s [{name}]")]).stdout;
        assert!(said.contains(&format!("{file}`")) && said.contains(reason) && said.lines().count() == 1, "{said}");
    }
    assert_eq!(desk.render(&["-e", "s junk*2"]).1.matches("junk.wav").count(), 1);
    assert!(!desk.strd(&["check", "-e", "s nothing"]).stderr.contains("can't read"));
}

#[test]
fn what_cannot_be_read_hides_nothing() {
    let desk = Desk::new();
    let built_in = desk.play("s pluck");
    for name in ["pluck/1.wav", "pluck/2.wav", "zap.wav", "twin.flac", "kit/zip.wav"] {
        desk.write(&format!("samples/{name}"), "not a sound at all");
    }
    desk.tone("home/samples/pack/zap/1.wav", 200.0);
    desk.tone("samples/twin.wav", 300.0);
    desk.tone("samples/zip.wav", 400.0);
    let (sound, said) = desk.render(&["-e", "s pluck"]);
    assert!(sound == built_in && said.matches("1.wav").count() == 1, "{said}");
    assert_steps(&desk.play("s [zap twin]"), &[200.0, 300.0]);
    assert_steps(&desk.play("s zip # bank kit"), &[400.0]);
    let said = desk.strd(&["check", "--json", "-e", "s zap"]).stdout;
    assert!(said.contains("your own `zap`") && said.contains("zap.wav"), "{said}");
}

#[test]
fn a_base_may_be_the_start_of_a_name() {
    let desk = Desk::new();
    desk.tone("pack/wav/kit-1.wav", 200.0);
    desk.write("pack/strudel.json", r#"{"_base": "wav/kit-", "zap": "1.wav"}"#);
    assert_steps(&desk.play("samples 'pack'; s zap"), &[200.0]);
}

#[test]
fn a_loop_of_one_cycle_is_in_tune_at_any_rate() {
    let desk = Desk::new();
    for (rate, frames) in [(44_100, 64), (44_100, 600), (96_000, 255), (48_000, 64)] {
        let hz = f64::from(rate) / f64::from(frames);
        desk.record("samples/cyc.wav", rate, 1.0001 / hz, |time| 0.5 * (TAU * hz * time).sin());
        let sound = desk.play("s cyc # loop 1 # gain 1");
        let held = between(&sound, 0.2, 1.8);
        assert!((pitch(held) - hz).abs() < 0.01, "{} is not {hz}", pitch(held));
        assert!(level_at(held, 2.0 * hz) < 0.001 && level_at(held, hz) > 0.49);
    }
}
