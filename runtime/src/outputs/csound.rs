//! Runs Csound, feeds it lines, and passes on what it says.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, ErrorKind, PipeWriter, Read, Write};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::mpsc::{self, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use strd_outputs::settings::Csound;
use strd_scheduler::Notice;
use strd_vm::Unreachable;

use crate::outputs::port::{Item, Port, Trouble};
use crate::system::child;
use crate::timebase::wall;

/// A line is sent this many seconds before it is to start.
pub const LEAD: f64 = 0.05;
/// A line takes effect from the buffer in which it is read, so that is kept short. The user's options come after these.
const OPTIONS: [&str; 10] = ["-d", "-m0", "--sample-accurate", "-L", "stdin", "-odac", "-b", "128", "-B", "1024"];
const WITHOUT_SOUND: &str = "-+rtaudio=null";
/// What it prints once it is reading lines.
const READY: &str = "SECTION 1";
const FAREWELLS: [&str; 3] = ["Score finished", "end of score", "inactive allocs"];
const STARTING: Duration = Duration::from_secs(30);
const ENDING: Duration = Duration::from_millis(700);
const LONGEST_LINE: u64 = 1000;
/// How many different lines are remembered, so that an error which every note meets is told once.
const REMEMBERED: usize = 64;
const MOST_LINES_A_SECOND: usize = 20;

struct Process {
    child: Child,
    lines: PipeWriter,
    /// When its last note ends.
    sounds_until: Option<f64>,
}

pub fn open(settings: &Csound, notices: &SyncSender<Notice>) -> Result<Box<dyn Port>, Unreachable> {
    let process = start(settings, &[], notices).or_else(|first| {
        let process = start(settings, &[WITHOUT_SOUND], notices).map_err(|_| first)?;
        let advice = "Csound found no sound device, so it keeps time in silence. `--csound-option` can name one.";
        notices.try_send(Notice::Remark(advice.to_owned())).ok();
        Ok(process)
    });
    Ok(Box::new(process.map_err(Unreachable::Other)?))
}

fn start(settings: &Csound, more: &[&str], notices: &SyncSender<Notice>) -> Result<Process, String> {
    // A name that starts with a dash would be taken for an option.
    let orchestra =
        std::path::absolute(settings.orchestra.clone().unwrap_or_default()).map_err(|error| error.to_string())?;
    if !orchestra.is_file() {
        return Err(format!("there is no file `{}`", orchestra.display()));
    }
    let mut command = Command::new("csound");
    command.args(OPTIONS).args(&settings.options).args(more).arg("--orc").arg(orchestra);
    let (lines_in, lines) = child::polled_pipe().map_err(|error| error.to_string())?;
    child::tie_to_this_thread(command.stdin(lines_in).stdout(Stdio::null()).stderr(Stdio::piped()));
    let mut child = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => "the program `csound` is not installed".to_owned(),
        _ => error.to_string(),
    })?;
    // It holds a copy of the reading end, which would keep a write from failing once Csound has gone.
    drop(command);
    let (stderr, notices, (sender, started)) = (child.stderr.take(), notices.clone(), mpsc::channel());
    let process = Process { child, lines, sounds_until: None };
    let listen = move || stderr.into_iter().for_each(|stderr| relay(stderr, &sender, &notices));
    thread::Builder::new().name("csound".into()).spawn(listen).map_err(|error| error.to_string())?;
    started.recv_timeout(STARTING).unwrap_or_else(|_| Err("it did not start".to_owned())).map(|()| process)
}

/// Tells `started` whether it came up, with its complaints if not, and then passes on whatever it prints.
fn relay(stderr: ChildStderr, started: &Sender<Result<(), String>>, notices: &SyncSender<Notice>) {
    let mut reader = BufReader::new(stderr);
    let mut lines = std::iter::from_fn(|| {
        let mut line = Vec::new();
        (&mut reader).take(LONGEST_LINE).read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        Some(without_colours(&String::from_utf8_lossy(&line)))
    });
    let mut complaints = Vec::new();
    let is_ready = lines.any(|line| {
        let is_complaint = line.to_lowercase().contains("error") || (!complaints.is_empty() && !line.is_empty());
        complaints.extend(Some(line.clone()).filter(|_| is_complaint && complaints.len() < 5));
        line.contains(READY)
    });
    started.send(if is_ready { Ok(()) } else { Err(format!("Csound says: {}", complaints.join(" "))) }).ok();
    let (mut recent, mut second) = (VecDeque::new(), (Instant::now(), 0));
    for line in lines.take_while(|line| !FAREWELLS.iter().any(|farewell| line.starts_with(farewell))) {
        // The same error comes with a new time each time.
        let gist = line.replace(|sign: char| line.contains("note deleted") && sign.is_ascii_digit(), "");
        second = if second.0.elapsed().as_secs() > 0 { (Instant::now(), 0) } else { second };
        if !line.is_empty() && !recent.contains(&gist) && second.1 < MOST_LINES_A_SECOND {
            second.1 += 1;
            recent.truncate(REMEMBERED);
            recent.push_front(gist);
            let hint =
                if line.contains("invalid instrument") { ". Is the name after `csound` in the orchestra?" } else { "" };
            notices.try_send(Notice::Remark(format!("Csound: {line}{hint}"))).ok();
        }
    }
    std::io::copy(&mut reader, &mut std::io::sink()).ok();
}

fn without_colours(line: &str) -> String {
    let mut pieces = line.split('\x1b');
    let first = pieces.next().unwrap_or_default();
    (first.to_owned() + &String::from_iter(pieces.map(|piece| piece.split_once('m').map_or("", |(_, rest)| rest))))
        .trim()
        .to_owned()
}

impl Process {
    fn write(&mut self, line: &str) -> Result<(), Trouble> {
        let written = self.lines.write_all(line.as_bytes()).is_ok();
        if written { Ok(()) } else { Err(Trouble::Gone("it has ended".into())) }
    }
}

impl Port for Process {
    fn deliver(&mut self, item: Item, _: u32, at: f64) -> Result<(), Trouble> {
        let Item::Csound(line) = item else { return Ok(()) };
        self.sounds_until = Some(self.sounds_until.unwrap_or(at).max(at + line.seconds));
        self.write(&line.starting(at - wall()))
    }

    fn next_due(&self) -> Option<f64> {
        self.sounds_until
    }

    fn tend(&mut self, now: f64) {
        self.sounds_until.take_if(|until| *until <= now);
    }

    fn look(&mut self) -> Result<(), Trouble> {
        if matches!(self.child.try_wait(), Ok(None)) { Ok(()) } else { Err(Trouble::Gone("it has ended".into())) }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.write("e\n").ok();
        let deadline = Instant::now() + ENDING;
        while self.look().is_ok() && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(10));
        }
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
