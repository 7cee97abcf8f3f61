//! A folder of its own, the processes that run in it, and a JACK server for those that need one.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// One studio has the server at a time, always under this name. JACK's clients share their sockets' names across servers,
/// and the machine has room for eight names, which a server that is killed never gives back.
pub const SERVER: &str = "strd-test";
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

/// A folder that no other run shares.
pub struct Studio {
    pub folder: TempDir,
    /// The lock that makes the server its own. Until then its programs find no server.
    booking: OnceLock<File>,
    /// The process that holds its network.
    network: Option<Running>,
}

impl Studio {
    pub fn new() -> Self {
        let folder = tempfile::Builder::new().prefix("strd-").tempdir().unwrap();
        fs::write(folder.path().join("alsa.conf"), ALSA_INTO_JACK).unwrap();
        Self { folder, booking: OnceLock::new(), network: None }
    }

    /// Its programs have a network of their own, for those that would listen on every interface.
    pub fn apart() -> Self {
        let mut studio = Self::new();
        let mut holder = studio.command("unshare", "--map-root-user --net sh -c");
        let network = studio.start(holder.arg("ip link set lo up && echo apart && exec sleep 600"));
        studio.wait_for_log("apart", 1);
        studio.network = Some(network);
        studio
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
        command.env("JACK_DEFAULT_SERVER", self.booking.get().map_or("strd-none", |_| SERVER));
        command.env("ALSA_CONFIG_PATH", self.folder.path().join("alsa.conf"));
        command.env("JACK_NO_START_SERVER", "1").env("JACK_NO_AUDIO_RESERVATION", "1");
        command.env("STRD_HOME", self.folder.path()).env("STRD_PAGE", self.path("web"));
        command
    }

    pub fn start(&self, command: &mut Command) -> Running {
        let log = File::options().create(true).append(true).open(self.folder.path().join("log")).unwrap();
        let child = command.stdout(log.try_clone().unwrap()).stderr(log).spawn();
        Running(child.unwrap_or_else(|error| panic!("{command:?}: {error}. `scripts/test` installs JACK.")))
    }

    /// Starts a program whose output goes to a file of its own.
    pub fn start_into(&self, command: &mut Command, name: &str) -> Running {
        let file = File::create(self.path(name)).unwrap();
        Running(command.stdout(file.try_clone().unwrap()).stderr(file).spawn().unwrap())
    }

    /// Gives it a stand-in for the built page, which only npm and WebAssembly can make.
    pub fn with_page(self) -> Self {
        self.write("web/index.html", "the page");
        self.write("web/share.html", "<!--strd-bundle-->");
        self
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into_owned()
    }

    pub fn serve(&self) -> Running {
        self.booking.get_or_init(|| {
            let name = format!("{SERVER}-{}.lock", std::env::var("USER").unwrap_or_default());
            let file = File::create(std::env::temp_dir().join(name)).unwrap();
            file.lock().unwrap();
            file
        });
        let arguments = format!("-n {SERVER} --no-realtime --sync -d dummy -r 48000 -p 256");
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

impl Drop for Studio {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("The studio's log:\n{}", self.log());
        }
    }
}
