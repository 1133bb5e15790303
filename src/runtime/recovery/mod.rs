//! Going on past errors.

mod recover;
mod repair;
mod resync;

pub(crate) use recover::*;
pub(crate) use repair::*;
pub(crate) use resync::*;
