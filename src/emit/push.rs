//! The entry points of `--with push`.

use crate::emit::Module;

const TEMPLATE: &str = "\
#[allow(dead_code)]
impl Parser {
    // only with: text
    /// A parser to be fed text, in chunks that may end anywhere.
    pub fn push(self) -> Push {
        Push::new(&TABLES, self.0, self.scanner())
    }

    /// A parser to be fed tokens.
    pub fn push_tokens(self) -> PushTokens {
        PushTokens::new(&TABLES, self.0)
    }
}
";

pub(crate) fn items(module: &Module) -> Vec<String> {
    if module.features.hold("push") { module.fill(TEMPLATE, &[]) } else { Vec::new() }
}
