//! What a recovering parser makes of a text.

use crate::common::workload::Workload;

/// The workloads whose texts are damaged.
pub const WORKLOADS: [Workload; 2] = [Workload::Json, Workload::Lua];

#[derive(Clone, Copy, Debug)]
pub struct Recovered {
    pub errors: usize,
    pub reached_end: bool,
}

pub type Recoverer = Box<dyn FnMut(&str) -> Recovered>;
