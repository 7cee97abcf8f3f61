//! strd as a WebAssembly module. `strd.js` is its other half.
//!
//! A host writes a request as JSON into the module's memory, calls [`strd_answer`], and reads the reply from there.
//!
//! # Invariants
//! - The module imports nothing and needs no generated glue, so it starts as it is in a worker or an AudioWorklet,
//!   which has no `TextDecoder`, `fetch` or clock.
//! - It only translates. Whatever a terminal could use too belongs in `strd_session`.
//! - No request traps, since a trap spoils the instance. A bad one gets a reply with an `error`.

// Exporting a name is all that is unsafe here: no pointer is followed on this side.
#![allow(unsafe_code)]

mod request;

use std::cell::RefCell;

use request::Reply;

thread_local! {
    /// The bytes of the request, and then those of the reply.
    static MESSAGE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    /// The sound that goes with the last reply.
    static FRAMES: RefCell<Vec<[f32; 2]>> = const { RefCell::new(Vec::new()) };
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
    let Reply { json, frames } = request::answer(&MESSAGE.take());
    FRAMES.set(frames);
    MESSAGE.set(json.to_string().into_bytes());
    MESSAGE.with_borrow(Vec::len)
}

/// Where the request or the reply lies. It moves with each call of the functions above.
#[unsafe(no_mangle)]
pub extern "C" fn strd_message() -> *mut u8 {
    MESSAGE.with_borrow_mut(Vec::as_mut_ptr)
}

/// Where the sound of the last reply lies: left and right samples in turn.
#[unsafe(no_mangle)]
pub extern "C" fn strd_frames() -> *const f32 {
    FRAMES.with_borrow(|frames| frames.as_flattened().as_ptr())
}
