//! The layout of `qg fmt`.
//!
//! Only white space changes: the result has the same words and comments in the same order. Of the
//! old white space it keeps the empty lines between items, whether a comment starts its line, and
//! whether a `(` touches a name that may take arguments. So formatting twice changes nothing.
//!
//! ```text
//! e->e"+"t@add|t  term->"x"      becomes      e    -> e "+" t @add | t
//!                                             term -> "x"
//! ```

mod comments;
mod items;
mod page;
#[cfg(test)]
mod tests;

use super::outline::Outline;
use crate::front::syntax;
use crate::support::diagnostic::Diagnostic;

/// Lays out the text of one file, or gives its syntax errors. It reads no included file.
pub(crate) fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let errors = syntax::check(text);
    if errors.iter().any(Diagnostic::is_error) {
        return Err(errors);
    }
    let laid_out = items::lay_out(text, &Outline::new(text));
    Ok(laid_out.replace('\n', super::lines::line_end(text)))
}
