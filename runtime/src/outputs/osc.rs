//! OSC over UDP: one time-tagged bundle for each event.

use std::collections::hash_map::{Entry, HashMap};
use std::io::ErrorKind;
use std::net::{SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::{Duration, SystemTime};

use rosc::{OscBundle, OscMessage, OscPacket, OscTime, OscType};
use strd_outputs::osc::Argument;
pub use strd_outputs::osc::{LEAD, permitted};
use strd_scheduler::Notice;
use strd_vm::{Destination, Unreachable};

use super::open_ports::MOST_PORTS;
use super::port::{Item, Port, Trouble};
use crate::timebase::wall;

/// Sends on the events of a page, which has no UDP of its own, by the same rules as a score's.
pub struct OscRelay {
    allowed: Vec<String>,
    sockets: HashMap<String, Box<dyn Port + Send>>,
}

impl OscRelay {
    /// `allowed` are the other computers that it may send to.
    pub fn new(allowed: Vec<String>) -> Self {
        Self { allowed, sockets: HashMap::new() }
    }

    /// Sends one event, to be played after `wait`. The error is what to tell the musician.
    pub fn send(&mut self, to: &Destination, arguments: Vec<Argument>, wait: Duration) -> Result<(), Notice> {
        let unreachable = |why| Notice::Unreachable(to.clone(), why);
        let address = permitted(to, &self.allowed).map_err(unreachable)?;
        if self.sockets.len() > MOST_PORTS {
            self.sockets.clear();
        }
        let socket = match self.sockets.entry(address) {
            Entry::Occupied(open) => open.into_mut(),
            Entry::Vacant(place) => {
                let socket = open(place.key()).map_err(unreachable)?;
                place.insert(socket)
            }
        };
        let sent = socket.deliver(Item::Osc(arguments), 0, wall() + wait.as_secs_f64());
        sent.map_err(|(Trouble::Refused(reason) | Trouble::Gone(reason))| Notice::OutputDown(to.clone(), reason))
    }
}

struct Socket(UdpSocket);

pub fn open(address: &str) -> Result<Box<dyn Port + Send>, Unreachable> {
    let connect = || {
        let mut found: Vec<_> = address.to_socket_addrs()?.collect();
        // SuperCollider listens on IPv4 alone.
        found.sort_by_key(SocketAddr::is_ipv6);
        let to = *found.first().ok_or(ErrorKind::NotFound)?;
        let from = match (to.ip().is_loopback(), to.is_ipv4()) {
            (true, true) => "127.0.0.1:0",
            (true, false) => "[::1]:0",
            (false, true) => "0.0.0.0:0",
            (false, false) => "[::]:0",
        };
        let socket = UdpSocket::bind(from)?;
        socket.connect(to).and_then(|()| socket.set_nonblocking(true)).map(|()| socket)
    };
    Ok(Box::new(Socket(connect().map_err(|error: std::io::Error| Unreachable::Other(error.to_string()))?)))
}

impl Port for Socket {
    fn deliver(&mut self, item: Item, _: u32, at: f64) -> Result<(), Trouble> {
        let Item::Osc(arguments) = item else { return Ok(()) };
        let args = arguments.into_iter().map(|argument| match argument {
            Argument::Int(number) => OscType::Int(number),
            Argument::Float(number) => OscType::Float(number),
            // A zero would end the string early, and have the rest read as further arguments.
            Argument::Text(text) => OscType::String(text.replace('\0', "_")),
        });
        let message = OscMessage { addr: "/dirt/play".into(), args: args.collect() };
        let bundle = OscBundle { timetag: tag(at), content: vec![OscPacket::Message(message)] };
        let bytes =
            rosc::encoder::encode(&OscPacket::Bundle(bundle)).map_err(|error| Trouble::Refused(error.to_string()))?;
        // An old refusal that is left with the socket would cost this bundle.
        let (old, sent) = (self.0.take_error(), self.0.send(&bytes));
        match sent.err().or(self.0.take_error().ok().flatten()).or(old.ok().flatten()) {
            None => Ok(()),
            Some(error) if error.kind() == ErrorKind::ConnectionRefused => {
                Err(Trouble::Refused("nothing is listening there".into()))
            }
            Some(error) => Err(Trouble::Refused(error.to_string())),
        }
    }
}

/// The date of a wall time. The clocks are read three times, in case the thread was held up between the two.
fn tag(at: f64) -> OscTime {
    let readings = [(); 3].map(|()| (wall(), SystemTime::now(), wall()));
    let (before, date, _) =
        readings.into_iter().min_by(|a, b| (a.2 - a.0).total_cmp(&(b.2 - b.0))).unwrap_or(readings[0]);
    let wait = Duration::from_secs_f64((at - before).abs());
    // This one means "at once".
    OscTime::try_from(if at > before { date + wait } else { date - wait })
        .unwrap_or(OscTime { seconds: 0, fractional: 1 })
}
