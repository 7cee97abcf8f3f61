//! The control `channels`, in files of more than two channels and on a device that has them.

use std::path::Path;

use hound::{SampleFormat, WavReader};

use crate::support::audio::{Audio, between, level_at, peak, rms};
use crate::support::studio::Studio;
use crate::support::{BINARY, finish};

const TONES: &str = "each (# s sine # sustain 1)\nfreq 300\nfreq 500 # channels 3:4 # pan 0\nfreq 700 # channels 4";
const PITCHES: [f64; 3] = [300.0, 500.0, 700.0];

fn read(path: &Path) -> Vec<Vec<f64>> {
    let mut reader = WavReader::open(path).unwrap();
    let count = usize::from(reader.spec().channels);
    let samples: Vec<f64> = match reader.spec().sample_format {
        SampleFormat::Float => reader.samples::<f32>().map(|sample| sample.unwrap().into()).collect(),
        SampleFormat::Int => {
            reader.samples::<i32>().map(|sample| f64::from(sample.unwrap()) / 2_f64.powi(31)).collect()
        }
    };
    (0..count).map(|channel| samples.iter().copied().skip(channel).step_by(count).collect()).collect()
}

fn render(options: &str, code: &str) -> Vec<Vec<f64>> {
    let studio = Studio::new();
    let outcome = finish(studio.command(BINARY, &format!("render --format f32 -o out.wav {options} -e")).arg(code));
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    read(&studio.path("out.wav"))
}

/// Those of the pitches that are heard on each channel.
fn heard(channels: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let on =
        |samples: &[f64]| PITCHES.into_iter().filter(|hz| level_at(between(samples, 0.2, 0.8), *hz) > 0.02).collect();
    channels.iter().map(|samples| on(samples)).collect()
}

#[test]
fn tracks_of_one_orbit_go_to_their_own_channels_and_wrap_round() {
    assert_eq!(heard(&render("--seconds 1 --channels 4", TONES)), [[300.0], [300.0], [500.0], [700.0]]);
    assert_eq!(heard(&render("--seconds 1 --channels 3", TONES)), [&[300.0, 700.0][..], &[300.0], &[500.0]]);
}

#[test]
fn stereo_hears_everything_as_if_no_channels_were_named() {
    let code = "s [bd sd] # pan 0.2 # room 0.3";
    let (named, said) = Audio::render(&["-e", &format!("{code} # channels 4:3"), "--seconds", "2"]);
    assert!(named.left == Audio::of(code).left && said.starts_with("Wrote"), "{said}");
}

#[test]
fn further_pairs_pass_master_by_but_are_limited_in_step_and_ring_out() {
    let code = "s [~ sd] # gain 3 # delay 0.5 # delayfeedback 0.3";
    let stereo = render("--cycles 1", code);
    let wide = render("--cycles 1 --channels 6", &format!("{code} # channels 5:6\nmaster (gain 0)"));
    assert!(wide[4..] == stereo && (0.97..0.981).contains(&peak(&wide[4])));
    assert!(wide[..4].iter().all(|channel| peak(channel) == 0.0));
}

#[test]
fn a_kick_ducks_an_orbit_on_any_channels() {
    let code = "freq 500 # s sine # sustain 1 # orbit 2 # channels 3:4\ns [~ bd] # duckorbit 2 # duckattack 0.5";
    let pad = &render("--seconds 2 --channels 4", code)[2];
    assert!(rms(between(pad, 1.0, 1.1)) < 0.2 * rms(between(pad, 0.5, 0.6)));
}

#[test]
fn only_a_plain_wav_file_takes_more_channels() {
    let studio = Studio::new();
    for options in ["4 -o a.flac", "4 -o a.opus", "4 --stems parts", "4 --lufs -14 -o a.wav", "33 -o a.wav"] {
        let outcome =
            finish(studio.command(BINARY, &format!("render --seconds 1 --channels {options} -e")).arg("s bd"));
        assert!(outcome.status != Some(0) && outcome.stderr.contains("--channels"), "{outcome:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_device_plays_on_as_many_channels_as_it_is_asked_for() {
    use crate::support::studio::{ALSA_INTO_JACK, eventually};

    let studio = Studio::new();
    studio
        .write("alsa.conf", ALSA_INTO_JACK.replace("playback_2", "playback_2 2 system:playback_1 3 system:playback_2"));
    studio.write("config.toml", "[sound]\nchannels = 4");
    let _server = studio.serve();
    let mut player = studio.start(studio.command(BINARY, "play -e").arg(TONES));
    studio.wait_for_port("   strd:out_003");
    let mut takes = Vec::new();
    // A busy machine can starve the device and leave a hole in a take.
    let found = (0..8).any(|_| {
        let arguments = "-f take.wav -d 1 -b 32 -B 262144 strd:out_000 strd:out_001 strd:out_002 strd:out_003";
        let mut recorder = studio.start(&mut studio.command("jack_rec", arguments));
        assert!(eventually(|| recorder.0.try_wait().unwrap().is_some()), "{}", studio.log());
        let take = heard(&read(&studio.path("take.wav")));
        takes.push(take.clone());
        take == [[300.0], [300.0], [500.0], [700.0]]
    });
    assert!(found, "{takes:?}\n{}", studio.log());
    assert_eq!(player.signal("INT"), Some(0), "{}", studio.log());
}
