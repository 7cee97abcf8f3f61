//! strd as a WebAssembly module. `strd.js` is its other half.
//!
//! A host writes a request as JSON into the module's memory, calls [`strd_answer`], and reads the reply from there. An
//! instance that makes the sound of a live session is driven through `speakers` instead.
//!
//! # Invariants
//! - The module needs no generated glue, and imports only what `host` lists. So it starts as it is in a worker or an
//!   AudioWorklet, which has no `TextDecoder` or `fetch`.
//! - It only translates. Whatever a terminal could use too belongs in `strd_session`.
//! - A request that makes no sense gets a reply with an `error`, since a trap spoils the instance.

// Exporting a name and calling the host are all that is unsafe here.
#![allow(unsafe_code)]

#[cfg(feature = "full")]
mod assist;
#[cfg(feature = "full")]
mod course;
#[cfg(feature = "full")]
mod export;
mod host;
#[cfg(feature = "full")]
mod library;
mod live;
mod request;
mod speakers;
mod workspace;

use std::cell::RefCell;

use request::Server;

thread_local! {
    /// The bytes of the request, and then those of the reply.
    static MESSAGE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static SERVER: RefCell<Server> = RefCell::default();
}

/// Makes room for a request of this many bytes at [`strd_message`]. It gives false if there is not that much memory.
#[unsafe(no_mangle)]
pub extern "C" fn strd_reserve(bytes: usize) -> bool {
    MESSAGE.with_borrow_mut(|message| {
        message.clear();
        let has_room = message.try_reserve_exact(bytes).is_ok();
        if has_room {
            message.resize(bytes, 0);
        }
        has_room
    })
}

/// Replaces the request with its reply, and gives the length of that in bytes.
#[unsafe(no_mangle)]
pub extern "C" fn strd_answer() -> usize {
    let reply = SERVER.with_borrow_mut(|server| server.answer(&MESSAGE.take()));
    reply_with(reply.to_string().into_bytes())
}

/// Where the request or the reply lies. It moves with each call of the functions above.
#[unsafe(no_mangle)]
pub extern "C" fn strd_message() -> *mut u8 {
    MESSAGE.with_borrow_mut(Vec::as_mut_ptr)
}

fn reply_with(bytes: Vec<u8>) -> usize {
    let length = bytes.len();
    MESSAGE.set(bytes);
    length
}
