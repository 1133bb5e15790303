//! From the text of a `.qg` file to a [`Grammar`](crate::grammar::Grammar).

mod cells;
mod lower;
mod names;
mod patterns;
mod read;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;
mod typing;

pub(crate) use read::read;
