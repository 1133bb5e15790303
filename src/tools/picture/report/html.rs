//! The pieces of markup that the sections share.

use std::fmt;

use crate::grammar::RuleId;
use crate::machine::{FrameId, StateId};
use crate::support::id::id;
use crate::tools::picture::markup::escape;

/// A section of more entries than this starts with them folded.
pub(super) const MAX_UNFOLDED: usize = 24;
/// A longer list of links starts folded.
const MAX_LINKS: usize = 16;

id!(WrittenId);
id! {
    /// A row of the context-by-lexeme table.
    ContextId
}

pub(super) struct Section {
    pub(super) title: &'static str,
    /// How many things it lists.
    pub(super) size: usize,
    pub(super) body: String,
}

/// A place on the page. Ids are made of numbers, so no text of the grammar gets into them.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Diagnostics,
    Rule(WrittenId),
    Equations(RuleId),
    Context(ContextId),
    /// A context, and the place of the cell among those of the context.
    Cell(ContextId, usize),
    State(StateId),
    Frame(FrameId),
}

impl fmt::Display for Anchor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Diagnostics => write!(f, "diagnostics"),
            Self::Rule(rule) => write!(f, "rule-{rule}"),
            Self::Equations(rule) => write!(f, "equations-{rule}"),
            Self::Context(context) => write!(f, "context-{context}"),
            Self::Cell(context, place) => write!(f, "cell-{context}-{place}"),
            Self::State(state) => write!(f, "state-{state}"),
            Self::Frame(frame) => write!(f, "frame-{frame}"),
        }
    }
}

impl Anchor {
    pub(super) fn link(self, text: &str) -> String {
        format!("<a href=\"#{self}\">{}</a>", escape(text))
    }
}

/// An entry that folds. `summary` and `body` are markup.
pub(super) fn fold(anchor: Anchor, is_open: bool, summary: &str, body: &str) -> String {
    let open = if is_open { " open" } else { "" };
    format!(
        "<details class=\"entry\" id=\"{anchor}\"{open}><summary>{summary}</summary>\n\
         {body}</details>\n"
    )
}

/// A titled line of links, or nothing if there are none.
pub(super) fn related(title: &str, links: impl IntoIterator<Item = String>) -> String {
    let links: Vec<_> = links.into_iter().collect();
    let (size, links) = (links.len(), links.join(" "));
    match size {
        0 => String::new(),
        1..=MAX_LINKS => format!("<p class=\"related\"><span>{title}</span> {links}</p>\n"),
        _ => format!(
            "<details class=\"related\"><summary>{title} ({size})</summary>{links}</details>\n"
        ),
    }
}

/// A table with a row of headings. `rows` is markup.
pub(super) fn table(headings: &[&str], rows: &str) -> String {
    let headings: String = headings.iter().map(|text| format!("<th>{text}")).collect();
    format!("<div class=\"scroll\"><table><tr>{headings}\n{rows}</table></div>\n")
}

pub(super) fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}
