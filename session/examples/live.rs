//! A prompt of its own, whose output prints each event: `cargo run -p strd-session --example live`.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{io, thread};

use strd_session::{Command, Control, Environment, Event, LocalPlayer, Notices, Output, Session, Update};

struct Printer;

impl Output for Printer {
    fn send(&mut self, event: &Event, _: &mut Notices) {
        println!("{:8.3} s  {}", event.seconds, event.values.word(Control::S).unwrap_or("a note"));
    }
}

fn main() {
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    eprintln!("Type a line such as `s [bd sd]`, or `undo`. Ctrl-D leaves.");

    let mut session = Session::new(LocalPlayer::new(Printer), Environment::default());
    let started = Instant::now();
    loop {
        let mut updates = match lines.recv_timeout(Duration::from_millis(10)) {
            Ok(line) if line == "undo" => session.apply(Command::Undo),
            Ok(line) => session.apply(Command::Enter { line }),
            Err(RecvTimeoutError::Timeout) => Vec::new(),
            Err(RecvTimeoutError::Disconnected) => return,
        };
        updates.extend(session.tick(started.elapsed().as_secs_f64()));
        for update in updates {
            match update {
                Update::Refused { mistakes, .. } | Update::Reviewed { new: mistakes, .. } => {
                    mistakes.iter().for_each(|mistake| eprintln!("{mistake}"));
                }
                Update::Mistake { mistake } => eprintln!("{mistake}"),
                Update::Value { text } | Update::Notice { text } | Update::Declined { reason: text } => {
                    eprintln!("{text}")
                }
                _ => {}
            }
        }
    }
}
