//! The recovering entry points.

use crate::{json, lua};
use shared::common::workload::Workload;
use shared::recovery::{Recovered, Recoverer};

macro_rules! recovering {
    ($($module:ident $workload:ident),*) => {
        #[inline(never)]
        pub fn recoverer(workload: Workload) -> Option<Recoverer> {
            match workload {
                $(Workload::$workload => Some(Box::new(|text| {
                    let recovery = $module::Parser::new().recover_str(text, &mut Vec::new());
                    Recovered {
                        errors: recovery.errors.len(),
                        reached_end: !recovery.gave_up,
                    }
                })),)*
                _ => None,
            }
        }
    };
}

recovering!(json Json, lua Lua);
