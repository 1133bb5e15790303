//! The readers: for each state that meets a lexeme, code that branches on the next bytes.

use crate::compile::Compiled;
use crate::emit::Options;
use crate::emit::rust::names::Names;
use crate::machine::StateId;

pub(crate) struct Readers;

impl Readers {
    pub(crate) fn new(_compiled: &Compiled, _names: &Names, _options: &Options) -> Self {
        Self
    }

    /// The function that reads the lexeme which `state` is the first to see.
    pub(crate) fn name(&self, _state: StateId) -> &str {
        "runtime::unread"
    }

    /// A function of the state's number, the text and the offset, for a machine that runs from tables.
    pub(crate) fn by_state(&self) -> &str {
        "|_, text, at| runtime::unread(text, at)"
    }

    /// The files of `runtime/fast` that the readers call, as features.
    pub(crate) fn features(&self) -> [(&'static str, bool); 3] {
        [("chunks", false), ("keywords", false), ("closers", false)]
    }

    /// Lines for the head of the module, such as the crate that it needs.
    pub(crate) fn head(&self) -> String {
        String::new()
    }

    pub(crate) fn items(&self) -> Vec<String> {
        Vec::new()
    }
}
