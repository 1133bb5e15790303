//! Bison's parsers, called in this process so that they can pull tokens from the logos lexer.
//!
//! Lexing into a buffer first would need no foreign calls, but would put Bison at a disadvantage:
//! the branch that the lexer takes is what predicts the parser's.
#![expect(unsafe_code, reason = "C can be reached in no other way")]

use crate::Token;
use logos::Lexer;
use std::ffi::{c_int, c_void};

/// `struct sink` of `bison_settings.y`.
#[repr(C)]
pub struct Sink {
    actions: *mut u8,
    pub length: usize,
    capacity: usize,
}

impl Sink {
    /// The spare room of a vector of one-byte actions.
    pub fn new<Action>(actions: &mut Vec<Action>) -> Self {
        let (length, capacity) = (actions.len(), actions.capacity());
        Self { actions: actions.as_mut_ptr().cast(), length, capacity }
    }
}

pub type Next = unsafe extern "C" fn(lexer: *mut c_void) -> c_int;

/// Bison numbers the end 0, text that no token matches 2, and the declared tokens from 3.
///
/// # Safety
/// `lexer` points to a `Lexer<T>` that nothing else uses.
unsafe extern "C" fn next<T: Token>(lexer: *mut c_void) -> c_int {
    // SAFETY: the caller's promise.
    match unsafe { &mut *lexer.cast::<Lexer<T>>() }.next() {
        None => 0,
        Some(Err(())) => 2,
        Some(Ok(token)) => token.number() as c_int + 3,
    }
}

macro_rules! parser {
    ($workload:ident, $function:ident) => {
        pub fn $workload(text: &str, actions: &mut Vec<crate::$workload::Action>) -> bool {
            use crate::$workload::Token;
            unsafe extern "C" {
                fn $function(lexer: *mut c_void, next: Next, sink: *mut Sink) -> c_int;
            }
            let mut lexer = Lexer::<Token>::new(text);
            let mut sink = Sink::new(actions);
            // SAFETY: the parser hands the lexer to `next` alone, and stops at the sink's capacity.
            // It writes numbers of actions, and `Action` is a byte with the same numbers.
            unsafe {
                let status = $function((&raw mut lexer).cast(), next::<Token>, &raw mut sink);
                actions.set_len(sink.length);
                status == 0
            }
        }
    };
}

parser!(hopkins, bison_hopkins);
parser!(arithmetic, bison_arithmetic);
parser!(json, bison_json);
parser!(lua, bison_lua);
