//! Plays in real time, through cpal and ALSA's default device, into a JACK server with a recorder on it.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::audio::{Audio, onsets, pitch};
use crate::{BINARY, finish};

const SCORE: &str = "setcps 2; note [a4 [c5 e5] ~ a5] # s sine # clip 0.5";
/// Each note of the score: its pitch, and the frames until the next.
const NOTES: [(f64, usize); 4] = [(440.0, 6000), (523.25, 3000), (659.26, 9000), (880.0, 6000)];
const PATIENCE: Duration = Duration::from_secs(120);
const ALSA_INTO_JACK: &str = "pcm.!default { type plug; slave.pcm { type jack; name strd; \
                              playback_ports { 0 system:playback_1 1 system:playback_2 } } }";

/// A process that ends with the test, however that ends.
struct Running(Child);

impl Running {
    /// Sends a signal, and gives the exit status if the process then ends by itself.
    fn signal(&mut self, signal: &str) -> Option<i32> {
        if self.0.try_wait().unwrap().is_none() {
            Command::new("sh").args(["-c", &format!("kill -{signal} {}", self.0.id())]).status().unwrap();
        }
        eventually(|| self.0.try_wait().unwrap().is_some());
        self.0.kill().unwrap();
        self.0.wait().unwrap().code()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Asked to end, JACK frees its shared memory and its place among the machine's few servers.
        self.signal("TERM");
    }
}

fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if condition() {
            return true;
        }
        sleep(Duration::from_millis(100));
    }
    false
}

/// A folder and a server name that no other run shares.
struct Studio {
    folder: TempDir,
    name: String,
}

impl Studio {
    fn new() -> Self {
        let folder = tempfile::Builder::new().prefix("strd-").tempdir().unwrap();
        fs::write(folder.path().join("alsa.conf"), ALSA_INTO_JACK).unwrap();
        let name = folder.path().file_name().unwrap().to_str().unwrap().to_owned();
        Self { folder, name }
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.folder.path()).stdin(Stdio::null());
        command.env("JACK_DEFAULT_SERVER", &self.name).env("ALSA_CONFIG_PATH", self.folder.path().join("alsa.conf"));
        command.env("JACK_NO_START_SERVER", "1").env("JACK_NO_AUDIO_RESERVATION", "1");
        command
    }

    fn start(&self, command: &mut Command) -> Running {
        let log = fs::File::options().create(true).append(true).open(self.folder.path().join("log")).unwrap();
        let child = command.stdout(log.try_clone().unwrap()).stderr(log).spawn();
        Running(child.unwrap_or_else(|error| panic!("{command:?}: {error}. `scripts/test` installs JACK.")))
    }

    fn serve(&self) -> Running {
        let arguments = format!("-n {} --no-realtime --sync -d dummy -r 48000 -p 256", self.name);
        let server = self.start(&mut self.command("jackd", &arguments));
        self.wait_for_port("system:playback_2");
        server
    }

    fn log(&self) -> String {
        fs::read_to_string(self.folder.path().join("log")).unwrap()
    }

    fn wait_for_port(&self, port: &str) {
        let ports = || self.command("jack_lsp", "--connections").output().expect("jack_lsp runs").stdout;
        assert!(eventually(|| String::from_utf8_lossy(&ports()).contains(port)), "no {port}: {}", self.log());
    }

    fn record(&self) -> Audio {
        let arguments = "-f take.wav -d 3 -b 32 -B 262144 strd:out_000 strd:out_001";
        let mut recorder = self.start(&mut self.command("jack_rec", arguments));
        assert!(eventually(|| recorder.0.try_wait().unwrap().is_some()), "{}", self.log());
        Audio::read(&self.folder.path().join("take.wav"))
    }
}

/// The pitch of each note that was recorded whole, and the frames until the next.
fn notes(samples: &[f64]) -> Vec<(f64, usize)> {
    let note = |pair: &[usize]| (pitch(&samples[pair[0]..pair[1].min(pair[0] + 1400)]), pair[1] - pair[0]);
    onsets(samples).windows(2).map(note).collect()
}

fn holds_two_exact_cycles(heard: &[(f64, usize)]) -> bool {
    let matches =
        |(heard, wanted): (&(f64, usize), &(f64, usize))| (heard.0 - wanted.0).abs() < 1.0 && heard.1 == wanted.1;
    heard.windows(2 * NOTES.len()).any(|run| run.iter().zip(NOTES.iter().cycle()).all(matches))
}

#[test]
fn notes_reach_the_device_on_their_frames_and_at_their_pitches() {
    let studio = Studio::new();
    let _server = studio.serve();
    let mut player = studio.start(studio.command(BINARY, "play -e").arg(SCORE));
    // A port is indented where it is listed as another's connection.
    studio.wait_for_port("   strd:out_001");

    // A busy machine can starve the device and leave a hole in a take. No amount of luck makes wrong timing exact.
    let mut takes = Vec::new();
    let found = (0..8).any(|_| {
        let take = studio.record();
        takes.push(notes(&take.left));
        holds_two_exact_cycles(&notes(&take.left)) && holds_two_exact_cycles(&notes(&take.right))
    });
    assert!(found, "{takes:?}\n{}", studio.log());
    assert_eq!(player.signal("INT"), Some(0), "Ctrl-C ends it cleanly: {}", studio.log());
}

#[test]
fn a_chosen_device_that_vanishes_is_reopened_and_the_clock_has_gone_on() {
    let studio = Studio::new();
    let named = ALSA_INTO_JACK.replace("!default {", "studio { hint.description \"Studio monitors\";");
    fs::write(studio.folder.path().join("alsa.conf"), named).unwrap();
    let listed = finish(&mut studio.command(BINARY, "devices"));
    assert!(listed.stdout.contains(" 1  studio  Studio monitors") && !listed.stderr.contains("ALSA"), "{listed:?}");
    let unknown = finish(&mut studio.command(BINARY, "--device horn -e silence"));
    assert!(unknown.status == Some(1) && unknown.stderr.contains("`strd devices`"), "{unknown:?}");

    let mut server = studio.serve();
    let began = Instant::now();
    // The pitch tells the time: it rises by 1 Hz a second.
    let clock = "setcps 1; freq (400 + time # segment 4) # s sine # clip 0.5 # gain 80; master (gain 0.5)";
    let mut player = studio.start(studio.command(BINARY, "play --device monitors --buffer 2048 -e").arg(clock));
    studio.wait_for_port("   strd:out_001");
    let heard_at = began.elapsed().as_secs_f64();
    server.signal("KILL");
    assert!(eventually(|| studio.log().contains("The sound device has stopped")), "{}", studio.log());
    sleep(Duration::from_secs(2));
    let _server = studio.serve();
    let is_back = || studio.log().rsplit("has stopped").next().unwrap().contains("The sound device is back");
    assert!(eventually(is_back), "{}", studio.log());
    let played = began.elapsed().as_secs_f64() - heard_at;

    let take = studio.record();
    let latest = notes(&take.left).iter().map(|note| note.0 - 400.0).fold(0.0, f64::max);
    assert!(latest > played, "it has reached second {latest} of {played}");
    assert!((0.9..0.99).contains(&take.peak()), "the limiter is on: {}", take.peak());
    assert_eq!(player.signal("INT"), Some(0), "{}", studio.log());
}
