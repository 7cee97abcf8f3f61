//! A folder of its own, the processes that run in it, and a JACK server for those that need one.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Names the JACK server, for a caller that is itself a client of it.
pub const SERVER: &str = "STRD_JACK_SERVER";
const PATIENCE: Duration = Duration::from_secs(60);
pub const ALSA_INTO_JACK: &str = "pcm.!default { type plug; slave.pcm { type jack; name strd; \
                              playback_ports { 0 system:playback_1 1 system:playback_2 } } }";

/// A process that ends with the test, however that ends.
pub struct Running(pub Child);

impl Running {
    pub fn send(&mut self, signal: &str) {
        if self.0.try_wait().unwrap().is_none() {
            Command::new("sh").args(["-c", &format!("kill -{signal} {}", self.0.id())]).status().unwrap();
        }
    }

    /// Sends a signal, and gives the exit status if the process then ends by itself.
    pub fn signal(&mut self, signal: &str) -> Option<i32> {
        self.send(signal);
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

pub fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if condition() {
            return true;
        }
        sleep(Duration::from_millis(20));
    }
    false
}

/// A folder and a server name that no other run shares.
pub struct Studio {
    pub folder: TempDir,
    pub name: String,
    /// The process that holds its network.
    network: Option<Running>,
}

impl Studio {
    pub fn new() -> Self {
        let folder = tempfile::Builder::new().prefix("strd-").tempdir().unwrap();
        fs::write(folder.path().join("alsa.conf"), ALSA_INTO_JACK).unwrap();
        let name =
            std::env::var(SERVER).unwrap_or_else(|_| folder.path().file_name().unwrap().to_str().unwrap().to_owned());
        Self { folder, name, network: None }
    }

    /// Its programs have a network of their own, for those that would listen on every interface.
    pub fn apart() -> Self {
        let studio = Self::new();
        let mut holder = studio.command("unshare", "--map-root-user --net sh -c");
        let network = Some(studio.start(holder.arg("ip link set lo up && echo apart && exec sleep 600")));
        studio.wait_for_log("apart", 1);
        Self { network, ..studio }
    }

    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(if self.network.is_some() { "nsenter" } else { program });
        if let Some(network) = &self.network {
            command.args([
                "--user",
                "--net",
                "--preserve-credentials",
                "--target",
                &network.0.id().to_string(),
                program,
            ]);
        }
        command.args(arguments.split_whitespace()).current_dir(self.folder.path()).stdin(Stdio::null());
        command.env("JACK_DEFAULT_SERVER", &self.name).env("ALSA_CONFIG_PATH", self.folder.path().join("alsa.conf"));
        command.env("JACK_NO_START_SERVER", "1").env("JACK_NO_AUDIO_RESERVATION", "1");
        command.env("STRD_HOME", self.folder.path());
        command
    }

    pub fn start(&self, command: &mut Command) -> Running {
        let log = fs::File::options().create(true).append(true).open(self.folder.path().join("log")).unwrap();
        let child = command.stdout(log.try_clone().unwrap()).stderr(log).spawn();
        Running(child.unwrap_or_else(|error| panic!("{command:?}: {error}. `scripts/test` installs JACK.")))
    }

    /// Starts a program whose output goes to a file of its own.
    pub fn start_into(&self, command: &mut Command, name: &str) -> Running {
        let file = fs::File::create(self.path(name)).unwrap();
        Running(command.stdout(file.try_clone().unwrap()).stderr(file).spawn().unwrap())
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into_owned()
    }

    pub fn serve(&self) -> Running {
        let arguments = format!("-n {} --no-realtime --sync -d dummy -r 48000 -p 256", self.name);
        let server = self.start(&mut self.command("jackd", &arguments));
        self.wait_for_port("system:playback_2");
        server
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn wait_for_log(&self, text: &str, count: usize) {
        self.wait_in("log", text, count);
    }

    pub fn wait_in(&self, file: &str, text: &str, count: usize) {
        assert!(
            eventually(|| self.read(file).matches(text).count() >= count),
            "no {text}: {}\n{}",
            self.read(file),
            self.log()
        );
    }

    pub fn log(&self) -> String {
        self.read("log")
    }

    pub fn wait_for_port(&self, port: &str) {
        let ports = || self.command("jack_lsp", "--connections").output().expect("jack_lsp runs").stdout;
        assert!(eventually(|| String::from_utf8_lossy(&ports()).contains(port)), "no {port}: {}", self.log());
    }
}
