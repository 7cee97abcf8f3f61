//! Receives Tidal's `/ctrl` message: a name, then a number or a word.

use std::collections::HashSet;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::mpsc::{self, Sender, SyncSender, TryRecvError};
use std::thread;
use std::time::Duration;

use rosc::{OscPacket, OscType};
use strd_vm::{Input, Unreachable, Value};

use super::News;

/// This also bounds how deep bundles can nest.
const LARGEST_PACKET: usize = 2048;
/// Names and words are kept for ever, so a sender may use only so many, each only so long.
const MOST_TEXTS: usize = 4096;
const LONGEST_TEXT: usize = 100;

/// It listens until it is dropped.
pub struct Listener {
    _alive: Sender<()>,
}

/// A port alone is on loopback.
fn address(written: &str) -> Option<SocketAddr> {
    let port = written.strip_prefix("localhost:").unwrap_or(written).parse();
    port.map(|port| SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), port)).or_else(|_| written.parse()).ok()
}

impl Listener {
    pub(super) fn open(written: &str, news: &SyncSender<News>) -> Result<Self, Unreachable> {
        let failed = |error: std::io::Error| Unreachable::Other(error.to_string());
        let socket = UdpSocket::bind(address(written).ok_or(Unreachable::BadAddress)?).map_err(failed)?;
        socket.set_read_timeout(Some(Duration::from_millis(200))).map_err(failed)?;
        let ((alive, dropped), news) = (mpsc::channel(), news.clone());
        let run = move || {
            let (mut bytes, mut texts) = ([0; LARGEST_PACKET], HashSet::new());
            while dropped.try_recv() == Err(TryRecvError::Empty) {
                let packet =
                    socket.recv(&mut bytes).ok().and_then(|count| rosc::decoder::decode_udp(&bytes[..count]).ok());
                let mut packets = Vec::from_iter(packet.map(|(_, packet)| packet));
                while let Some(packet) = packets.pop() {
                    match packet {
                        OscPacket::Bundle(bundle) => packets.extend(bundle.content.into_iter().rev()),
                        OscPacket::Message(message) if message.addr == "/ctrl" => {
                            turn(&message.args, &mut texts).into_iter().for_each(|turn| _ = news.try_send(turn));
                        }
                        OscPacket::Message(_) => {}
                    }
                }
            }
        };
        thread::Builder::new().name("osc-in".into()).spawn(run).map_err(failed)?;
        Ok(Self { _alive: alive })
    }
}

fn turn(arguments: &[OscType], texts: &mut HashSet<String>) -> Option<News> {
    let mut admit = |text: String| {
        let is_new = text.len() <= LONGEST_TEXT && texts.len() < MOST_TEXTS && texts.insert(text.clone());
        (is_new || texts.contains(&text)).then_some(text)
    };
    let name = match arguments.first()? {
        OscType::String(name) => name.clone(),
        OscType::Int(number) => number.to_string(),
        _ => return None,
    };
    let value = match arguments.get(1)? {
        OscType::Float(number) => Value::float((*number).into()).ok()?,
        OscType::Double(number) => Value::float(*number).ok()?,
        OscType::Int(number) => Value::Exact(i64::from(*number).into()),
        OscType::Long(number) => Value::Exact((*number).into()),
        OscType::Bool(truth) => Value::Exact(i64::from(*truth).into()),
        OscType::String(word) => Value::word(&admit(word.clone())?),
        _ => return None,
    };
    Some(News::Turn(Input::Named(admit(name)?), value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_written_address_opens_it_to_others() {
        assert_eq!(
            ["6010", "localhost:6010", "0.0.0.0:6010"].map(|each| address(each).unwrap().ip().is_loopback()),
            [true, true, false]
        );
        assert_eq!([address("any"), address("70000")], [None, None]);
    }
}
