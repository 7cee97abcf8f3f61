//! All that the module imports. `strd.js` supplies it.

use std::io::{self, Read, Seek, SeekFrom};

/// Which of the host's streams some bytes are for. `strd.js` has the same numbers.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "full"), expect(dead_code, reason = "only the full module makes files"))]
pub enum Stream {
    /// A packet of commands for the sound.
    Commands = 0,
    /// A packet of a recording, which those of commands may overtake.
    Recordings = 1,
    /// The whole of a file that the reply names, or the next part of a render.
    File = 2,
    /// How much of that is done, as one byte of hundredths.
    Progress = 3,
}

macro_rules! imports {
    ($(fn $name:ident($($parameter:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        #[cfg(target_arch = "wasm32")]
        #[link(wasm_import_module = "host")]
        unsafe extern "C" {
            $(fn $name($($parameter: $type),*) $(-> $result)?;)*
        }
        // The workspace is also built natively, where there is no host to link to.
        $(
            #[cfg(not(target_arch = "wasm32"))]
            unsafe fn $name($(_: $type),*) $(-> $result)? {
                unreachable!("only WebAssembly has a host")
            }
        )*
    };
}

imports! {
    fn clock() -> f64;
    fn write(stream: u32, bytes: *const u8, length: usize);
    fn file_length(path: *const u8, path_length: usize) -> f64;
    fn read_file(path: *const u8, path_length: usize, from: f64, into: *mut u8, length: usize) -> i32;
}

/// The second that the sound has reached.
pub fn now() -> f64 {
    // SAFETY: it touches no memory.
    unsafe { clock() }
}

pub fn post(stream: Stream, bytes: &[u8]) {
    // SAFETY: the host copies these bytes before it returns.
    unsafe { write(stream as u32, bytes.as_ptr(), bytes.len()) }
}

/// A file of the host's. Only the parts that are read take any memory here.
pub struct File {
    path: String,
    length: u64,
    at: u64,
}

impl File {
    pub fn open(path: String) -> io::Result<Self> {
        // SAFETY: the host only reads the path.
        let length = unsafe { file_length(path.as_ptr(), path.len()) };
        if length < 0.0 { Err(io::ErrorKind::NotFound.into()) } else { Ok(Self { path, length: length as u64, at: 0 }) }
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the host reads the path, and writes no more than the buffer holds.
        let count = unsafe {
            read_file(self.path.as_ptr(), self.path.len(), self.at as f64, buffer.as_mut_ptr(), buffer.len())
        };
        let count = usize::try_from(count).map_err(|_| io::ErrorKind::NotFound)?;
        self.at += count as u64;
        Ok(count)
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::End(by) => self.length.checked_add_signed(by),
            SeekFrom::Current(by) => self.at.checked_add_signed(by),
        };
        self.at = at.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.at)
    }
}
