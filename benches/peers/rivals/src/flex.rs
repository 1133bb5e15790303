//! Bison's parser of Lua behind flex's lexer.
#![expect(unsafe_code, reason = "C can be reached in no other way")]

use crate::bison_from_text::{Next, Sink};
use crate::lua::Action;
use std::ffi::{c_int, c_void};
use std::sync::Mutex;

unsafe extern "C" {
    fn flex_lua_begin(bytes: *mut u8, length: usize);
    fn flex_lua_next(unused: *mut c_void) -> c_int;
    fn flex_lua_lex_destroy() -> c_int;
    fn bison_lua(lexer: *mut c_void, next: Next, sink: *mut Sink) -> c_int;
}

/// flex writes into its input, so it gets a copy. The lock guards its globals too.
static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

pub fn lua(text: &str, actions: &mut Vec<Action>) -> bool {
    let mut buffer = BUFFER.lock().expect("no earlier panic");
    buffer.clear();
    buffer.extend_from_slice(text.as_bytes());
    buffer.extend_from_slice(&[0, 0]);

    let mut sink = Sink::new(actions);
    // SAFETY: the buffer ends as flex demands, and flex forgets it before the lock is released.
    // The parser stops at the sink's capacity, and writes only numbers of actions.
    unsafe {
        flex_lua_begin(buffer.as_mut_ptr(), buffer.len());
        let status = bison_lua(std::ptr::null_mut(), flex_lua_next, &raw mut sink);
        flex_lua_lex_destroy();
        actions.set_len(sink.length);
        status == 0
    }
}
