//! Serial output, read from the far end of a pseudo-terminal.

use std::fs;
use std::io::Read;
use std::os::unix::fs::symlink;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use super::osc::Receiver;
use super::play;
use crate::support::studio::Studio;
use crate::support::{finish, repository};

const ARM: &str = "let action = param 'action'; let x = param 'x'; setcps 8\n";

/// Its far end, and its near one, which the studio has as `port`.
fn cable(studio: &Studio) -> (TTYPort, TTYPort) {
    let (mut far, near) = TTYPort::pair().unwrap();
    far.set_timeout(Duration::from_secs(30)).unwrap();
    fs::remove_file(studio.path("port")).ok();
    symlink(near.name().unwrap(), studio.path("port")).unwrap();
    // Unlike the originals, copies are closed in the programs that are started, which would keep the cable plugged in.
    let ends = [&far, &near].map(|end| end.try_clone_native().unwrap());
    ends.into()
}

fn sent(options: &str, code: &str) -> Vec<u8> {
    let studio = Studio::new();
    let (mut far, _near) = cable(&studio);
    let outcome = finish(
        play(&studio, &format!("--cycles 1 {options}"), &format!("{ARM}{code}")).args(["--send", "serial ./port"]),
    );
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
    let mut bytes = vec![0; far.bytes_to_read().unwrap() as usize];
    far.read_exact(&mut bytes).map(|()| bytes).unwrap()
}

#[test]
fn each_event_is_one_line() {
    assert_eq!(sent("", "action [move] # x 1 # speed 0.5"), b"move(x:1,speed:0.5)\n");
    assert_eq!(sent("--baud 9600", "s [bd:1 sd] # x 1/4"), b"s:bd n:1 x:0.25\ns:sd x:0.25\n");
    assert_eq!(sent("", "[hi 3]"), b"hi\n3\n");
    assert_eq!(sent("", "[on] # serial './port'"), b"on\n");
}

#[test]
fn strudels_framing_is_kept_to_the_byte() {
    let code = "action [move] # x 1 # speed 0.5";
    assert_eq!(sent("--serial-framing strudel", code), b"move(x:1,speed:0.5)");
    assert_eq!(sent("--serial-crc", code), b"move(x:1,speed:0.5)|\x7e\xf3;");
    assert_eq!(sent("--serial-crc --serial-short-names", code), b"m(x:1,s:0.5)|\xa6\x1f;");
    assert_eq!(sent("--serial-crc --serial-short-names", "s bd:1"), b"s:bdn:1");
}

#[test]
fn a_word_cannot_add_a_command() {
    assert_eq!(sent("", "action 'a) b(' # x '1,y:2'"), b"a__b_(x:1_y_2)\n");
}

#[test]
fn only_a_serial_port_is_opened_and_a_missing_one_is_an_error() {
    let studio = Studio::new();
    fs::write(studio.path("notes"), "mine").unwrap();
    for port in ["./notes", "/dev/null", "nosuchboard"] {
        let outcome = finish(&mut play(&studio, "", &format!("s bd # serial '{port}'")));
        assert!(outcome.status == Some(1) && outcome.stderr.contains("No serial port is called"), "{outcome:?}");
    }
    assert_eq!(studio.read("notes"), "mine");
}

#[test]
fn a_stuck_or_unplugged_port_costs_only_its_own_events_and_is_picked_up_again() {
    let (studio, receiver) = (Studio::new(), Receiver::on(0));
    let (mut far, near) = cable(&studio);
    let code = format!("{ARM}x '{}' # fast 8 # serial './port'; s bd # osc {}", "w".repeat(400), receiver.port());
    let mut player = studio.start(&mut play(&studio, "", &code));
    studio.wait_for_log("not taking events", 1);
    let mut bytes = vec![0; 403 * 250];
    far.read_exact(&mut bytes).unwrap();
    assert!(bytes.chunks(403).all(|line| line.starts_with(b"x:w") && line.ends_with(b"w\n")), "no line is torn");
    let read_until = |far: &mut TTYPort, count: usize| {
        while studio.log().matches("is back").count() < count {
            far.read_exact(&mut [0; 403]).unwrap();
        }
    };
    read_until(&mut far, 1);
    drop((far, near));
    studio.wait_for_log("unplugged", 1);
    let (mut far, _near) = cable(&studio);
    read_until(&mut far, 2);
    assert_eq!(player.signal("TERM"), Some(0));
    assert_eq!(studio.log().lines().count(), 4, "{}", studio.log());
    assert!(receiver.bundles().take(24).zip(0..).all(|(bundle, cycle)| bundle.number("cycle") == f64::from(cycle)));
}

#[test]
fn the_robot_arm_is_driven() {
    let score = fs::read_to_string(repository("examples/outputs/robot-arm.strd")).unwrap();
    let lines = String::from_utf8(sent("", &(score.replace("serial any", "serial './port'") + "setcps 8"))).unwrap();
    assert!(lines.starts_with("move(base:90,elbow:") && lines.contains("grip(closed:1)\n"), "{lines}");
}

#[test]
fn a_terminal_that_someone_is_using_is_refused() {
    let studio = Studio::new();
    let (far, _near) = cable(&studio);
    // The first terminal that the leader of a session opens becomes its own.
    let _shell = studio.start(studio.command("setsid", "sh -c").arg("exec 3<>port; echo ready; exec sleep 60"));
    studio.wait_for_log("ready", 1);
    let outcome = finish(&mut play(&studio, "--cycles 1", "[hello] # serial './port'"));
    assert!(outcome.status == Some(1) && outcome.stderr.contains("someone is using"), "{outcome:?}");
    assert_eq!(far.bytes_to_read().unwrap(), 0);
}
