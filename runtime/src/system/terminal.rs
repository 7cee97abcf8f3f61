//! Tells a terminal that someone is using from a serial line.

use std::path::Path;

/// Whether it is the controlling terminal of any process, as that of a shell or a login is.
#[cfg(target_os = "linux")]
pub fn is_in_use(device: &Path) -> bool {
    use std::fs;
    use std::os::unix::fs::MetadataExt;

    let Ok(number) = fs::metadata(device).map(|about| about.rdev()) else { return false };
    let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
    let stats = processes.filter_map(|process| fs::read(process.path().join("stat")).ok());
    stats.filter_map(|stat| controlling_terminal(&String::from_utf8_lossy(&stat))).any(|own| own == number)
}

/// Other systems do not say who has a terminal, so every pseudo-terminal counts as in use.
#[cfg(not(target_os = "linux"))]
pub fn is_in_use(device: &Path) -> bool {
    is_pseudo_terminal(device)
}

/// The device number in a process's `stat`, which is the fifth field after its name. The name may hold anything.
#[cfg(any(target_os = "linux", test))]
fn controlling_terminal(stat: &str) -> Option<u64> {
    let number: i32 = stat.rsplit_once(')')?.1.split_whitespace().nth(4)?.parse().ok()?;
    Some(number.cast_unsigned().into()).filter(|number| *number != 0)
}

/// macOS has `/dev/ttys003`, and a board is `/dev/tty.usbmodem1` or `/dev/cu.usbmodem1`.
#[cfg(any(not(target_os = "linux"), test))]
fn is_pseudo_terminal(device: &Path) -> bool {
    let name = device.file_name().unwrap_or_default().to_string_lossy();
    let number = name.strip_prefix("ttys").or(name.strip_prefix("ttyp"));
    device.starts_with("/dev/pts") || number.is_some_and(|number| number.bytes().all(|each| each.is_ascii_hexdigit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_process_cannot_hide_its_terminal_behind_its_name() {
        assert_eq!(controlling_terminal("71 (a) S 1 1 1 0 (b) S 70 71 71 34819 71 4194304"), Some(34_819));
        assert_eq!(controlling_terminal("1 (init) S 0 1 1 0 -1 4194560"), None);
    }

    #[test]
    fn boards_are_not_pseudo_terminals() {
        let names = ["/dev/ttys003", "/dev/pts/4", "/dev/tty.usbmodem1", "/dev/cu.usbserial-10", "COM3"];
        assert_eq!(names.map(|name| is_pseudo_terminal(Path::new(name))), [true, true, false, false, false]);
    }
}
