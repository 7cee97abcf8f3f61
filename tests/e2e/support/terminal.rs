//! Runs the real program in a pseudo-terminal, and reads its screen.

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::BINARY;

const PATIENCE: Duration = Duration::from_secs(30);
const ROWS: NonZeroU16 = NonZeroU16::new(60).unwrap();
const COLUMNS: NonZeroU16 = NonZeroU16::new(140).unwrap();

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    pty: Box<dyn MasterPty + Send>,
}

impl Terminal {
    /// `home` is its working folder, and holds all that it stores.
    pub fn run(home: &Path, arguments: &[&str], no_color: &str) -> Self {
        let size = PtySize { rows: ROWS.get(), cols: COLUMNS.get(), ..PtySize::default() };
        let pty = native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(BINARY);
        command.args(arguments);
        command.cwd(home);
        command.env("TERM", "xterm");
        command.env("NO_COLOR", no_color);
        ["XDG_STATE_HOME", "STRD_HOME"].into_iter().for_each(|name| command.env(name, home));
        let child = pty.slave.spawn_command(command).unwrap();
        let mut reader = pty.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                sender.send(bytes[..count].to_vec()).ok();
            }
        });
        let (keys, screen) = (pty.master.take_writer().unwrap(), vt100::Parser::new(ROWS, COLUMNS, 0));
        Self { child, keys, output, screen, pty: pty.master }
    }

    /// At the prompt.
    pub fn open(home: &Path, no_color: &str) -> Self {
        let mut terminal = Self::run(home, &["--no-audio"], no_color);
        terminal.press("", "strd>");
        terminal
    }

    pub fn text(&self) -> String {
        self.screen.screen().contents().trim_end().to_owned()
    }

    /// The text that is in reverse video, with a space between its runs.
    pub fn reversed(&self) -> String {
        let (screen, (rows, columns)) = (self.screen.screen(), self.screen.screen().size());
        let cells =
            (0..rows.into()).flat_map(|row| (0..columns.into()).filter_map(move |column| screen.cell(row, column)));
        let text: String = cells.map(|cell| if cell.inverse() { cell.contents() } else { " " }).collect();
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    pub fn wait_until(&mut self, is_ready: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_ready(self) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) if Instant::now() < deadline => self.screen.process(&bytes),
                _ => panic!("it never came; the screen shows:\n{}", self.text()),
            }
        }
    }

    pub fn wait_for(&mut self, is_ready: impl Fn(&str) -> bool) {
        self.wait_until(|terminal| is_ready(&terminal.text()));
    }

    /// Types keys, and waits until `wanted` is on the screen.
    pub fn expect(&mut self, keys: &str, wanted: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.wait_for(|text| text.contains(wanted));
    }

    /// Types keys, and waits until the screen has changed and ends with `ending`.
    pub fn press(&mut self, keys: &str, ending: &str) {
        let before = self.text();
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.wait_for(|text| text != before && text.ends_with(ending));
    }

    pub fn enter(&mut self, line: &str) {
        self.press(&format!("{line}\r"), "strd>");
    }

    pub fn resize(&mut self, rows: u16, cols: u16) {
        self.screen.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.pty.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }

    pub fn signal(&self, name: &str) {
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", self.child.process_id().unwrap())])
            .status()
            .unwrap();
    }

    /// Types keys, and checks that the program ends well and gives the terminal back. Gives the screen that it leaves.
    pub fn leave(mut self, keys: &str) -> String {
        // Between an answer and the next prompt the terminal edits lines itself, and would swallow a Ctrl-D.
        #[cfg(unix)]
        for _ in 0..100 {
            if self.edits_lines() {
                std::thread::sleep(std::time::Duration::from_millis(20));
            }
        }
        self.keys.write_all(keys.as_bytes()).unwrap();
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
            self.screen.process(&bytes);
        }
        assert!(super::studio::eventually(|| self.child.try_wait().unwrap().is_some()), "{}", self.text());
        assert!(self.child.wait().unwrap().success(), "{}", self.text());
        let screen = self.screen.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        #[cfg(unix)]
        assert!(self.edits_lines(), "it is left in raw mode");
        self.text()
    }

    #[cfg(unix)]
    fn edits_lines(&self) -> bool {
        format!("{:?}", self.pty.get_termios().unwrap().local_flags).contains("ICANON")
    }

    pub fn has_colour(&self) -> bool {
        self.screen.screen().contents_formatted().contains("\x1b[31")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.signal("KILL");
            self.child.wait().ok();
        }
    }
}

/// What a command writes to a real terminal of this width.
pub fn on_terminal(arguments: &[&str], columns: u16, no_color: &str) -> String {
    let pty = native_pty_system().openpty(PtySize { cols: columns, ..PtySize::default() }).unwrap();
    let mut command = CommandBuilder::new(BINARY);
    command.args(arguments);
    command.env("TERM", "xterm");
    command.env("NO_COLOR", no_color);
    let mut child = pty.slave.spawn_command(command).unwrap();
    drop(pty.slave);
    let mut text = String::new();
    pty.master.try_clone_reader().unwrap().read_to_string(&mut text).unwrap();
    assert!(child.wait().unwrap().success(), "{text}");
    text
}
