//! The addresses that `osc` names, and the reasons why an output may be out of reach.

use std::fmt;

/// Stands for the host and the port at which SuperDirt usually listens.
const USUAL: &str = "superdirt";

/// An OSC address as it is written. Nothing has been checked or looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address<'a> {
    /// With none, it is this computer.
    pub host: Option<&'a str>,
    /// With none, it is SuperDirt's.
    pub port: Option<&'a str>,
}

impl<'a> Address<'a> {
    /// Reads `host:port`, of which either may be left out. `superdirt` leaves out both.
    pub fn parse(text: &'a str) -> Self {
        // An IPv6 address has colons of its own, and needs brackets before a port.
        let is_whole_host = |host: &str| !host.contains(':') || host.ends_with(']');
        let (host, port) = match text.rsplit_once(':') {
            Some((host, port)) if is_whole_host(host) => (host, Some(port)),
            _ if text.bytes().all(|each| each.is_ascii_digit()) => ("", Some(text)),
            _ => (text, None),
        };
        let host = host.trim_matches(['[', ']']);
        let is_left_out = host.is_empty() || host.eq_ignore_ascii_case(USUAL);
        Self { host: (!is_left_out).then_some(host), port }
    }
}

impl fmt::Display for Address<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.host.unwrap_or(USUAL) {
            host if host.contains(':') => write!(f, "[{host}]")?,
            host => f.write_str(host)?,
        }
        self.port.map_or(Ok(()), |port| write!(f, ":{port}"))
    }
}

/// Why nothing can be sent to a destination.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unreachable {
    /// No port has that name. These are the names that there are.
    NoSuchPort(Vec<String>),
    /// The computer has no MIDI system.
    NoSystem,
    /// It is no host and port.
    BadAddress,
    /// It is another computer, and the user has not allowed that one.
    NotLoopback(String),
    /// It is no name or number of a Csound instrument.
    BadInstrument,
    /// The user has named no orchestra.
    CsoundNotStarted,
    /// As many as can be open are open: so many.
    TooMany(usize),
    /// The system's own words.
    Other(String),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_part_may_be_left_out_and_what_is_written_reads_the_same() {
        let cases = [
            ("SuperDirt", None, None),
            ("9000", None, Some("9000")),
            ("localhost", Some("localhost"), None),
            ("::1", Some("::1"), None),
            ("[::1]:7", Some("::1"), Some("7")),
        ];
        for (text, host, port) in cases {
            let address = Address { host, port };
            assert_eq!(Address::parse(text), address);
            assert_eq!(Address::parse(&address.to_string()), address);
        }
    }
}
