//! What every parser needs: the stack, the tables, sources of lexemes, and errors.

mod aware;
mod choice;
mod descent;
mod drive;
mod end;
mod error;
mod expect;
mod explain;
mod failure;
mod interpret;
mod mark;
mod message;
mod paths;
mod peeking;
mod prefix;
mod probe;
mod run;
mod sink;
mod small;
mod source;
mod stack;
mod step;
mod tables;
mod text;
mod unmarked;

pub(crate) use {
    aware::*, choice::*, descent::*, drive::*, end::*, error::*, expect::*, explain::*, failure::*,
    interpret::*, mark::*, message::*, paths::*, peeking::*, prefix::*, probe::*, run::*, sink::*,
    small::*, source::*, stack::*, step::*, tables::*, text::*, unmarked::*,
};

use super::Piece;

pub(super) const SOURCES: &[Piece] = &[
    Piece { when: "", text: include_str!("run.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("drive.rs"), exports: &[] },
    Piece { when: "", text: include_str!("stack.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("mark.rs"), exports: &[] },
    Piece { when: "", text: include_str!("sink.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("source.rs"), exports: &[] },
    Piece { when: "", text: include_str!("expect.rs"), exports: &["Span"] },
    Piece {
        when: "brief",
        text: include_str!("brief.rs.in"),
        exports: &["Error", "parse", "parse_str"],
    },
    Piece { when: "!brief", text: include_str!("error.rs"), exports: &["Error", "ErrorKind"] },
    Piece { when: "!brief", text: include_str!("failure.rs"), exports: &["Failure"] },
    Piece { when: "!brief", text: include_str!("tables.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("step.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("small.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("probe.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("aware.rs"), exports: &[] },
    Piece { when: "aware", text: include_str!("descent.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("explain.rs"), exports: &[] },
    Piece { when: "!brief", text: include_str!("message.rs"), exports: &[] },
    Piece { when: "!brief text|recovery|push", text: include_str!("paths.rs"), exports: &[] },
    Piece {
        when: "trials|forks|end|recovery|push",
        text: include_str!("peeking.rs"),
        exports: &[],
    },
    Piece { when: "events", text: include_str!("interpret.rs"), exports: &[] },
    Piece { when: "trials|forks", text: include_str!("choice.rs"), exports: &[] },
    Piece { when: "!brief text", text: include_str!("text.rs"), exports: &[] },
    Piece { when: "!brief text", text: include_str!("prefix.rs"), exports: &[] },
    Piece { when: "unmarked", text: include_str!("unmarked.rs"), exports: &[] },
    Piece { when: "end", text: include_str!("end.rs"), exports: &[] },
];
