//! What a generated module holds.

use std::fmt;
use std::str::FromStr;

/// A part of a generated module, as `qg build --with` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// `Token`, `Action`, `Error`, `parse` and `parse_str`. Every module has them.
    Actions,
    /// The `Actions` trait and the `build` functions, for a grammar with labels.
    Values,
    /// The lossless `Tree`.
    Tree,
    /// The entry points that go on past errors.
    Recovery,
    /// The derive of `logos::Logos` on `Token`. No other part needs a crate.
    Logos,
    /// The module `ast`: a typed tree, made from the labels and actions.
    Ast,
    /// A parser that is fed tokens or chunks of text.
    Push,
}

impl Part {
    /// Every part.
    pub const ALL: &[Self] = &[
        Self::Actions,
        Self::Values,
        Self::Tree,
        Self::Recovery,
        Self::Logos,
        Self::Ast,
        Self::Push,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Actions => "actions",
            Self::Values => "values",
            Self::Tree => "tree",
            Self::Recovery => "recovery",
            Self::Logos => "logos",
            Self::Ast => "ast",
            Self::Push => "push",
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Part {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|part| part.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|part| part.name()).collect();
            format!("there is no part `{name}`; the parts are {}", names.join(", "))
        })
    }
}

/// The choices that shape a module's text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    /// The parts that were asked for. `None` stands for all but `ast` and `push`.
    pub(crate) parts: Option<Vec<Part>>,
    /// `--no-lexer`: no scanner, and so no entry point that takes text.
    pub(crate) without_lexer: bool,
    /// `--simd`: the scanner may use a crate for vector instructions.
    pub(crate) simd: bool,
}

impl Options {
    /// Whether the module holds `part`, because it was asked for or because another needs it.
    pub(crate) fn has(&self, part: Part) -> bool {
        match (&self.parts, part) {
            (_, Part::Actions) => true,
            (_, Part::Logos) if self.without_lexer => false,
            (None, _) => !matches!(part, Part::Ast | Part::Push),
            (Some(parts), Part::Recovery) => parts.contains(&part) || parts.contains(&Part::Ast),
            (Some(parts), _) => parts.contains(&part),
        }
    }
}
