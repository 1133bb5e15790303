//! qg's parsers for the grammars in `qg-examples`.

pub mod files;
mod json_nodes;
mod json_value;
pub mod recovery;

use shared::common::contestant::{from_text, from_tokens};
use shared::common::workload::Workload;
use shared::{Entry, Mode, Peer};

macro_rules! modules {
    ($($module:ident)*) => {$(
        pub mod $module {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($module), ".rs"));
        }
    )*};
}

modules!(hopkins arithmetic json json_ast json_simd lua lua_simd lua_logos toml toml_simd python);

macro_rules! parsers {
    ($($module:ident $workload:ident),*) => {
        fn traces() -> impl Iterator<Item = Entry> {
            [$(
                Entry::new(Workload::$workload, Mode::Tokens, Peer::Qg, |sentences| {
                    from_tokens(sentences, |tokens: &[$module::Token], sink| {
                        $module::parse(tokens.iter().copied(), |action| sink.push(action)).is_ok()
                    })
                }),
                Entry::new(Workload::$workload, Mode::Text, Peer::Qg, |sentences| {
                    from_text(sentences, |text, sink| {
                        $module::parse_str(text, |action| sink.push(action)).is_ok()
                    })
                }),
            )*]
            .into_iter()
        }
    };
}

parsers!(hopkins Hopkins, arithmetic Arithmetic, json Json, lua Lua);

// The calling crate is barely optimised, so nothing that is timed may be inlined into it.
#[inline(never)]
pub fn entries() -> Vec<Entry> {
    traces().collect()
}
