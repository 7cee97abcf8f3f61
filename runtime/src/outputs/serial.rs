//! This computer's serial ports.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serialport::{SerialPort, SerialPortType};
use strd_outputs::settings::Serial;
use strd_vm::Unreachable;

use super::port::{Item, Port, Trouble};
use crate::system::terminal;

const USUAL_BAUD: u32 = 115_200;
const PATIENCE: Duration = Duration::from_millis(50);

/// The names of the serial ports that there are.
pub fn serial_ports() -> Vec<String> {
    // The crate panics where Linux has no list of them.
    let can_list = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir();
    let ports = can_list.then(serialport::available_ports).into_iter().flatten().flatten();
    let named = |port: serialport::SerialPortInfo| {
        (port.port_name.replace("/sys/class/tty/", "/dev/"), matches!(port.port_type, SerialPortType::UsbPort(_)))
    };
    boards_first(ports.map(named).collect())
}

/// Takes each port's name, and whether it is on USB. A board comes before the sockets that every PC claims to have.
fn boards_first(mut ports: Vec<(String, bool)>) -> Vec<String> {
    ports.sort_by_key(|(name, is_usb)| (!is_usb, name.contains("ttyS") || name.contains("Bluetooth"), name.clone()));
    ports.into_iter().map(|(name, _)| name).collect()
}

/// Whether a score may open this path. Opening some other device can do harm by itself, and so can typing at the user's
/// own terminal.
fn is_serial(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_console = name.strip_prefix("tty").is_some_and(|rest| rest.bytes().all(|each| each.is_ascii_digit()));
    let is_line = path.starts_with("/dev/pts") || ["tty", "cu.", "rfcomm"].iter().any(|start| name.starts_with(start));
    let is_own =
        (0..3).any(|stream| Path::new(&format!("/dev/fd/{stream}")).canonicalize().is_ok_and(|own| own == path));
    path.starts_with("/dev") && is_line && !is_console && !is_own && name != "ptmx"
}

/// The path of the port that `target` names. It is not opened.
pub fn find(target: &str) -> Result<PathBuf, Unreachable> {
    let (ports, wanted) = (serial_ports(), target.to_lowercase());
    let find = |fits: &dyn Fn(&str) -> bool| ports.iter().find(|port| fits(&port.to_lowercase())).map(PathBuf::from);
    let by_path = Path::new(target).canonicalize().ok().filter(|path| is_serial(path));
    let path = by_path
        .or_else(|| find(&|port| port == wanted))
        .or_else(|| find(&|port| wanted == "any" || port.contains(&wanted)));
    match path {
        Some(path) if terminal::is_in_use(&path) => {
            Err(Unreachable::Other("it is a terminal that someone is using".into()))
        }
        Some(path) => Ok(path),
        None => Err(Unreachable::NoSuchPort(ports)),
    }
}

pub fn open(target: &str, settings: &Serial) -> Result<Box<dyn Port>, Unreachable> {
    let path = find(target)?;
    let builder = serialport::new(path.to_string_lossy(), settings.baud.unwrap_or(USUAL_BAUD)).timeout(PATIENCE);
    // A monitor may read what the board answers.
    #[cfg(unix)]
    let builder = builder.exclusive(false);
    // Many boards wait for this signal, which only Unix raises unasked.
    #[cfg(windows)]
    let builder = builder.dtr_on_open(true);
    let port = builder.open().map_err(|error| Unreachable::Other(error.description))?;
    Ok(Box::new(Line { port, unsent: Vec::new() }))
}

struct Line {
    port: Box<dyn SerialPort>,
    /// The rest of a message that the port had no room for. It goes first, so that no line is ever torn.
    unsent: Vec<u8>,
}

impl Line {
    fn write_unsent(&mut self) -> Result<(), Trouble> {
        while !self.unsent.is_empty() {
            match self.port.write(&self.unsent) {
                Ok(count @ 1..) => drop(self.unsent.drain(..count)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if !matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock) => {
                    return Err(Trouble::Gone("it has been unplugged".into()));
                }
                _ => return Err(Trouble::Refused("it is not reading, or its baud rate is too low".into())),
            }
        }
        Ok(())
    }
}

impl Port for Line {
    fn deliver(&mut self, item: Item, _: u32, _: f64) -> Result<(), Trouble> {
        let Item::Bytes(bytes) = item else { return Ok(()) };
        self.write_unsent()?;
        self.unsent = bytes;
        self.write_unsent()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_board_on_usb_comes_before_a_built_in_socket() {
        let ports = [("COM1", false), ("COM7", true)].map(|(name, is_usb)| (name.to_owned(), is_usb));
        assert_eq!(boards_first(ports.into()), ["COM7", "COM1"]);
    }
}
