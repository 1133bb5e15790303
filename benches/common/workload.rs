//! The grammars that are timed.

use super::description::Description;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workload {
    Hopkins,
    Arithmetic,
    Json,
    Lua,
}

/// A workload's files.
pub struct Sources {
    pub name: &'static str,
    /// The grammar in `qg-examples`, from which qg's parser is made.
    pub example: &'static str,
    /// The same language in flat form, with tokens that logos takes, from which the peers' are made.
    flat: &'static str,
    /// Rules that stand in for the ambiguous ones, for a peer that settles no conflict.
    layers: &'static str,
}

macro_rules! sources {
    ($name:literal, $layers:expr) => {
        Sources {
            name: $name,
            example: include_str!(concat!("../../qg-examples/", $name, ".qg")),
            flat: include_str!(concat!("../grammars/", $name, ".qg")),
            layers: $layers,
        }
    };
}

impl Workload {
    pub const ALL: [Self; 4] = [Self::Hopkins, Self::Arithmetic, Self::Json, Self::Lua];

    pub fn sources(self) -> Sources {
        match self {
            Self::Hopkins => sources!("hopkins", include_str!("../grammars/hopkins.layers.qg")),
            Self::Arithmetic => sources!("arithmetic", ""),
            Self::Json => sources!("json", ""),
            Self::Lua => sources!("lua", include_str!("../grammars/lua.layers.qg")),
        }
    }

    pub fn name(self) -> &'static str {
        self.sources().name
    }

    pub fn flat_text(self) -> &'static str {
        self.sources().flat
    }

    pub fn description(self) -> Description {
        Description::read(self.flat_text())
    }

    /// The description without conflicts. Its tokens and actions keep their numbers.
    pub fn layered(self) -> Description {
        self.description().with_layers(self.sources().layers)
    }
}
