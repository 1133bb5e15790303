//! `qg import`: from a yacc or Bison file to a `.qg` grammar with the same parses.
//!
//! The text is scanned, parsed into a [`syntax::File`], resolved into numbered rules, and written.

mod code;
mod dropped;
mod names;
mod number;
mod parse;
mod resolve;
mod scan;
mod syntax;
#[cfg(test)]
mod tests;
mod write;

use crate::support::diagnostic::Diagnostic;

/// The `.qg` text unless there is an error, and what the user should know.
pub(crate) fn import(text: &str) -> (Option<String>, Vec<Diagnostic>) {
    let mut file = match scan::scan(text).and_then(|items| parse::parse(&items)) {
        Ok(file) => file,
        Err(error) => return (None, vec![error]),
    };
    let mut diagnostics = std::mem::take(&mut file.warnings);
    let Some(grammar) = resolve::resolve(&file, &mut diagnostics) else {
        return (None, diagnostics);
    };
    let numbers = match number::number(&grammar) {
        Ok(numbers) => numbers,
        Err(error) => return (None, vec![error]),
    };
    let names = names::Names::new(&grammar, &mut diagnostics);
    diagnostics.extend(file.dropped.report());
    (Some(write::write(&grammar, &names, &numbers)), diagnostics)
}
