//! Serial ports: a line of text for each event.

use crc::{CRC_16_IBM_3740, Crc};
use strd_vm::{Controls, Key, Medium, Setting, Value};

use crate::settings::{Framing, Serial};

/// Also known as CRC-16/CCITT-FALSE.
const CHECKSUM: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);
/// What a reader splits a line by.
const SEPARATORS: &str = " (),:|;";

pub fn bytes(controls: &Controls, settings: &Serial) -> Vec<u8> {
    let is_strudel = settings.framing == Framing::Strudel || settings.crc;
    let (action, rest): (Vec<_>, Vec<_>) =
        controls.iter().filter(|each| !Medium::is_address(&each.key)).partition(|each| each.key.name() == "action");
    let cut =
        |name: String| if settings.short_names && !action.is_empty() { name.chars().take(1).collect() } else { name };
    let pair = |setting: &&Setting| {
        format!("{}:{}", cut(tame(setting.key.name(), SEPARATORS)), written(&setting.value, SEPARATORS))
    };
    let pairs = |between| Vec::from_iter(rest.iter().map(pair)).join(between);
    let text = match (action.first(), &rest[..]) {
        (Some(action), _) => format!("{}({})", cut(written(&action.value, SEPARATORS)), pairs(",")),
        (None, [only]) if only.key == Key::VALUE => written(&only.value, ""),
        (None, _) => pairs(if is_strudel { "" } else { " " }),
    };
    let mut bytes = text.into_bytes();
    match CHECKSUM.checksum(&bytes).to_be_bytes() {
        _ if !is_strudel => bytes.push(b'\n'),
        [high, low] if settings.crc && !action.is_empty() && [high, low] != [0, 0] => {
            bytes.extend([b'|', high, low, b';'])
        }
        _ => {}
    }
    bytes
}

/// No word can end a line, start another field or command a terminal.
fn tame(text: &str, separators: &str) -> String {
    text.replace(|sign: char| sign.is_control() || separators.contains(sign), "_")
}

/// Numbers are decimals, since no board reads `1/3`.
fn written(value: &Value, separators: &str) -> String {
    match value {
        Value::Parts(parts) => Vec::from_iter(parts.iter().map(|part| written(part, separators))).join(":"),
        Value::Exact(exact) => exact.to_f64().to_string(),
        other => tame(&other.to_string(), separators),
    }
}
