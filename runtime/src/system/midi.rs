//! What CoreMIDI needs that the other MIDI systems do not.

/// The name to give a port that we make. Other systems show it after the client's name, and macOS shows it alone.
pub fn virtual_port_name(client: &str, port: &str) -> String {
    name_where(cfg!(target_os = "macos"), client, port)
}

fn name_where(is_shown_alone: bool, client: &str, port: &str) -> String {
    match port {
        _ if !is_shown_alone => port.to_owned(),
        "out" | "in" => client.to_owned(),
        _ => format!("{client}:{port}"),
    }
}

/// To be called before any client is made. CoreMIDI tells of ports that come and go through the run loop of the thread
/// that made the first client, so that thread must be one that keeps its loop running.
#[cfg(target_os = "macos")]
pub fn keep_port_list_current() {
    use std::sync::{Once, mpsc};
    use std::thread;
    use std::time::Duration;

    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let (making, made) = mpsc::channel::<()>();
        let run = move || {
            let _first = midir::MidiOutput::new("strd-watch");
            drop(making);
            loop {
                core_foundation::runloop::CFRunLoop::run_current();
                // It returns at once while it has no source.
                thread::sleep(Duration::from_millis(100));
            }
        };
        drop(thread::Builder::new().name("midi-ports".into()).spawn(run));
        made.recv().ok();
    });
}

/// The other systems' lists are always current.
#[cfg(not(target_os = "macos"))]
pub fn keep_port_list_current() {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_that_is_shown_alone_says_whose_it_is() {
        assert_eq!(["out", "drums"].map(|port| name_where(true, "strd", port)), ["strd", "strd:drums"]);
        assert_eq!(name_where(false, "strd", "out"), "out");
    }
}
