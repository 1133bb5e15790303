//! Makes a quantum grammar deterministic, and explains the choices that nothing settles.

pub(crate) mod conflict;
pub(crate) mod determinise;
