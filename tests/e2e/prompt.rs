//! The prompt, in a real terminal and from a pipe.

use std::fs;
use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::{BINARY, Outcome, finish};

const PATIENCE: Duration = Duration::from_secs(30);
const ROWS: NonZeroU16 = NonZeroU16::new(60).unwrap();
const COLUMNS: NonZeroU16 = NonZeroU16::new(140).unwrap();

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    _pty: Box<dyn MasterPty + Send>,
}

impl Terminal {
    fn open(state: &Path, no_color: &str) -> Self {
        let size = PtySize { rows: ROWS.get(), cols: COLUMNS.get(), ..PtySize::default() };
        let pty = native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(BINARY);
        command.arg("--no-audio");
        command.env("TERM", "xterm");
        command.env("NO_COLOR", no_color);
        command.env("XDG_STATE_HOME", state);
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
        let mut terminal = Self { child, keys, output, screen, _pty: pty.master };
        terminal.press("", "strd>");
        terminal
    }

    fn text(&self) -> String {
        self.screen.screen().contents().trim_end().to_owned()
    }

    fn wait_for(&mut self, is_ready: impl Fn(&str) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_ready(&self.text()) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.screen.process(&bytes),
                Err(error) => panic!("{error}; the screen shows:\n{}", self.text()),
            }
        }
    }

    /// Types keys, and waits until the screen has changed and ends with `ending`.
    fn press(&mut self, keys: &str, ending: &str) {
        let before = self.text();
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.wait_for(|text| text != before && text.ends_with(ending));
    }

    fn enter(&mut self, line: &str) {
        self.press(&format!("{line}\r"), "strd>");
    }

    fn leave(mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
        while self.output.recv_timeout(PATIENCE).is_ok() {}
        assert!(self.child.wait().unwrap().success());
    }

    fn has_colour(&self) -> bool {
        self.screen.screen().contents_formatted().contains("\x1b[31")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.child.kill().ok();
        }
    }
}

fn piped(lines: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lines");
    fs::write(&path, lines).unwrap();
    finish(Command::new(BINARY).arg("--no-audio").stdin(fs::File::open(path).unwrap()))
}

#[test]
fn an_error_is_drawn_and_the_prompt_goes_on() {
    let state = tempfile::tempdir().unwrap();
    for no_color in ["", "1"] {
        let mut terminal = Terminal::open(state.path(), no_color);
        terminal.enter("s [bd sd]");
        terminal.press("# fsat 2\r", "strd> # fast 2");
        assert!(terminal.text().contains("Did you mean `fast`?"), "{}", terminal.text());
        assert_eq!(terminal.has_colour(), no_color.is_empty());
        terminal.enter("# fast 2");
        assert_eq!(terminal.text().matches("Error").count(), 1);
        terminal.enter("help");
        assert!(terminal.text().contains("stop all tracks"));
        terminal.leave("quit\r");
    }
}

#[test]
fn an_open_bracket_continues_and_ctrl_c_drops_it() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "");
    terminal.press("s [bd\r", "...");
    terminal.enter("sd]");
    terminal.press("s [hh\r", "...");
    terminal.press("\x03", "strd>");
    assert!(!terminal.text().contains("Error"), "{}", terminal.text());
    terminal.press("s [cp\r", "...");
    terminal.press("\r", "strd> s [cp]");
    assert!(terminal.text().contains("never closed"));
    terminal.leave("\x04");
}

#[test]
fn a_repaired_line_is_offered_ready_to_edit() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "1");
    terminal.enter("let k = 2; a: s hh");
    terminal.press("b: s bd # fsat k # gian 1\r", "strd> b: s bd # fast k # gain 1");
    assert!(terminal.text().contains("prompt:1:11"), "{}", terminal.text());
    terminal.press("\x7f0.5", "gain 0.5");
    terminal.enter("");
    terminal.press("slow 2\r", "strd> # slow 2");
    terminal.enter("");
    terminal.enter("mute b");
    assert!(!terminal.text().contains("no track called"), "{}", terminal.text());
    terminal.leave("\x04");
}

#[test]
fn lines_typed_ahead_are_neither_lost_nor_glued_to_an_offer() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "1");
    terminal.press("s bd # fsat 2\rlead: s sd\rmute lead\rs c", "strd> s c");
    let text = terminal.text();
    assert!(text.contains("strd> lead: s sd\n") && text.contains("strd> mute lead\n"), "{text}");
    assert!(text.matches("Error").count() == 1 && !text.contains("strd> s bd # fast 2"), "{text}");
    terminal.enter("p");
    terminal.leave("\x04");
}

#[test]
fn history_outlasts_the_program() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "");
    terminal.enter("s bd*4");
    terminal.leave("\x04");
    let mut terminal = Terminal::open(state.path(), "");
    terminal.press("\x1b[A", "strd> s bd*4");
    terminal.enter("");
    terminal.leave("\x04");
}

#[test]
fn a_mistake_that_comes_late_is_shown_above_the_line_being_typed() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "");
    terminal.enter("setcps 16; s bd # fast <1!16 oops!16>");
    terminal.press("s h", "strd> s h");
    terminal.wait_for(|text| text.contains("the word `oops`") && text.ends_with("strd> s h"));
    terminal.enter("h");
    terminal.leave("\x04");
}

#[test]
fn piped_lines_play_without_a_word() {
    let outcome = piped("let k = 2\ndrums: s [bd\n\nsd] # fast k\n# rev\nlet k = k + 1\nonce s cp\nhush\n");
    assert_eq!((outcome.status, outcome.stdout.as_str(), outcome.stderr.as_str()), (Some(0), "", ""));
}

#[test]
fn a_rejected_line_leaves_the_session_as_it_was() {
    let outcome = piped("let k = 2\ns bd # fast k\nlet k = [x]\nb: s sd # slow k\n");
    assert_eq!((outcome.status, outcome.stderr.matches("Error").count()), (Some(1), 1), "{}", outcome.stderr);
}

#[test]
fn a_warning_is_given_once() {
    let outcome = piped("a: s nosuch\nb: s bd\nc: s sd\n");
    assert_eq!(outcome.stderr.matches("[unknown-sound]").count(), 1, "{}", outcome.stderr);
}
