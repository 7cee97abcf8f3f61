//! OSC: the arguments of a `/dirt/play` message for each event, in SuperDirt's terms, and where it may be sent.

use std::collections::BTreeMap;
use std::net::{IpAddr, SocketAddr};

use serde::{Deserialize, Serialize};
use strd_controls::Control;
use strd_controls::superdirt::{GAIN_POWER, LARGEST_ROOM, MIDDLE_C};
use strd_controls::words::SpeedUnit;
use strd_scheduler::Event;
use strd_vm::{Destination, Key, Medium, Unreachable, Value};

use crate::reader::Reader;
use crate::superdirt;

/// A bundle is sent this many seconds before its tag. An edit cannot take it back, so this is also the longest that one waits.
pub const LEAD: f64 = 0.1;
const SUPERDIRT_PORT: u16 = 57120;
/// At a size of 1, SuperDirt's reverb would never end.
const LARGEST_SIZE: f64 = 0.99;
const WHOLE_NUMBERS: [&str; 3] = ["orbit", "cut", "channel"];
/// What the tag, `delta` and the pitch have taken care of.
const SPENT: [&str; 7] = ["nudge", "duration", "bank", "octave", "note", "roomsize", "size"];
/// SuperDirt's `sustain` is a length, which a level must not be taken for.
const RENAMED: [(&str, &str); 2] = [("clip", "legato"), ("sustain", "sustainlevel")];

/// One argument of a message.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Argument {
    Int(i32),
    Float(f32),
    Text(String),
}

/// An address as `host:port`, if it is this computer's or the user has allowed it. No name is looked up to decide, since
/// asking for a stranger's name would already tell them something.
pub fn permitted(destination: &Destination, allowed: &[String]) -> Result<String, Unreachable> {
    let (host, port) = destination.host_and_port();
    let port = port
        .map_or(Some(SUPERDIRT_PORT), |port| port.parse().ok().filter(|port| *port > 0))
        .ok_or(Unreachable::BadAddress)?;
    let host = host.filter(|host| !host.eq_ignore_ascii_case("localhost")).unwrap_or("127.0.0.1");
    let address = host.parse::<IpAddr>().ok().map(|address| address.to_canonical());
    let written =
        address.map_or_else(|| format!("{host}:{port}"), |address| SocketAddr::new(address, port).to_string());
    let is_allowed = allowed.iter().any(|each| each.eq_ignore_ascii_case(host) || each.eq_ignore_ascii_case(&written));
    if is_allowed || address.is_some_and(|address| address.is_loopback()) {
        Ok(written)
    } else {
        Err(Unreachable::NotLoopback(host.to_owned()))
    }
}

fn float(number: f64) -> Argument {
    Argument::Float(number.clamp(f32::MIN.into(), f32::MAX.into()) as f32)
}

fn text(text: &str) -> Argument {
    Argument::Text(text.to_owned())
}

/// `as_written` leaves out the conversions that make SuperDirt sound as strd does.
pub(crate) fn arguments(event: &Event, reader: &mut Reader, as_written: bool) -> Vec<Argument> {
    let values = event.values;
    let mut pairs = BTreeMap::new();
    for setting in
        event.controls.iter().filter(|each| !Medium::is_address(&each.key) && !SPENT.contains(&each.key.name()))
    {
        let name = setting.key.name();
        let value = match (&setting.value, setting.value.as_f64()) {
            (Value::Word(_) | Value::Parts(_), _) | (_, None) => text(&setting.value.to_string()),
            (_, Some(_)) if name == "s" => text(&setting.value.to_string()),
            (value, Some(number)) if WHOLE_NUMBERS.contains(&name) || matches!(value, Value::Bool(_)) => {
                Argument::Int(number as i32)
            }
            (_, Some(number)) => float(number),
        };
        pairs.insert(RENAMED.iter().find(|(ours, _)| *ours == name).map_or(name, |(_, theirs)| theirs), value);
    }
    let octaves = values.number(Control::OCTAVE);
    let mut set = |name, value| _ = pairs.insert(name, value);
    match (values.unclamped(Control::FREQ), values.unclamped(Control::NOTE).or(octaves.map(|_| MIDDLE_C))) {
        (Some(hz), _) => set("freq", float(hz * octaves.unwrap_or(0.0).exp2())),
        (None, Some(note)) => set("note", float(note - MIDDLE_C + 12.0 * octaves.unwrap_or(0.0))),
        (None, None) => {}
    }
    if let Some((bank, sound)) = event.controls.get(Key::BANK).zip(event.controls.get(Key::S)) {
        set("s", text(&format!("{bank}_{sound}")));
    }
    if let Some(seconds) = reader.within(Control::ROOMSIZE, 0.0, LARGEST_ROOM) {
        set("size", float((seconds / LARGEST_ROOM).min(LARGEST_SIZE)));
    }
    // SuperDirt multiplies such a speed by the tempo, which ours already has in it.
    if let Some(speed) =
        values.unclamped(Control::SPEED).filter(|_| values.choice(Control::UNIT) == Some(SpeedUnit::Cycles))
    {
        set("speed", float(speed / event.cps));
    }
    if event.level < 1.0 {
        set("gain", float(values.unclamped(Control::GAIN).unwrap_or(1.0) * event.level.powf(GAIN_POWER.recip())));
    }
    set("cps", float(event.cps));
    set("cycle", float(event.cycle));
    set("delta", float(event.length));
    set("_id_", text(&event.channel.to_string()));
    for (name, number) in if as_written { Vec::new() } else { superdirt::changes(event) } {
        match number {
            Some(number) => pairs.insert(name, float(number)),
            None => pairs.remove(name),
        };
    }
    pairs.into_iter().flat_map(|(name, value)| [text(name), value]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(target: &str, allowed: &[&str]) -> Result<String, Unreachable> {
        permitted(
            &Destination { medium: Medium::Osc, target: target.into() },
            &Vec::from_iter(allowed.iter().map(|each| each.to_string())),
        )
    }

    #[test]
    fn a_score_alone_may_send_only_to_loopback() {
        let near = [
            ("superdirt", "127.0.0.1:57120"),
            ("9000", "127.0.0.1:9000"),
            ("LocalHost:1", "127.0.0.1:1"),
            ("127.9.9.9", "127.9.9.9:57120"),
            ("[::1]:7", "[::1]:7"),
            ("::1", "[::1]:57120"),
        ];
        near.into_iter().for_each(|(target, address)| assert_eq!(check(target, &[]), Ok(address.to_owned())));
        for far in [
            "192.0.2.1:9",
            "0.0.0.0:9",
            "[::]:9",
            "[::ffff:192.0.2.1]:9",
            "localhost.example:9",
            "127.0.0.1.example",
            "2130706433:9",
            "255.255.255.255",
        ] {
            assert!(matches!(check(far, &["192.0.2.7"]), Err(Unreachable::NotLoopback(_))), "{far}");
        }
        ["localhost:0", "localhost:65536", "localhost:x", ""]
            .into_iter()
            .for_each(|bad| assert_eq!(check(bad, &[]), Err(Unreachable::BadAddress)));
    }

    #[test]
    fn the_user_can_allow_a_host_or_one_port_of_it() {
        assert!(check("stage.example:9", &["Stage.example"]).is_ok() && check("192.0.2.1:9", &["192.0.2.1:9"]).is_ok());
        assert!(check("192.0.2.1:10", &["192.0.2.1:9"]).is_err());
    }
}
