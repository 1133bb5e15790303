//! From the text of a `.qg` file to a [`Grammar`](crate::grammar::Grammar).

mod cells;
mod include;
mod lower;
mod marks;
mod names;
mod patterns;
mod read;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;
mod typing;

pub(crate) use include::{Disk, Loader, NoFiles, gather};
pub(crate) use read::{read, read_sources};
pub(crate) use typing::type_text;
