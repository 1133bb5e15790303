//! The constant tables of a generated module. They serve errors, recovery and forks.

use std::fmt::Display;

use crate::emit::Module;
use crate::emit::rust::text::{INDENT, WIDTH, fill, string};
use crate::machine::FrameId;
use crate::runtime::{self, Event, Output, Tables};
use crate::support::id::Id;

/// Lets a table name its fields once, and then give a short tuple for each row.
const ROWS: &str = "\
    use self::runtime::{$NAMES};
    macro_rules! rows { ($name:ident $fields:tt: $($row:tt)*) => { &[$(row!($name $fields $row)),*] } }
    macro_rules! row { ($name:ident { $($field:ident),* } ($($value:expr),*)) => { runtime::$name { $($field: $value),* } } }
";

/// A field of a row: the condition under which a module has it, its name, and its value.
type Column<'a, T> = (&'static str, &'static str, &'a dyn Fn(&T) -> String);

pub(crate) fn items(module: &Module) -> Vec<String> {
    if module.features.hold("brief") {
        return super::brief::items(module);
    }
    vec![module.compiled.encoded.with(|tables| Printer { module, tables }.tables())]
}

struct Printer<'a> {
    module: &'a Module<'a>,
    tables: &'a Tables<'a>,
}

impl Printer<'_> {
    fn tables(&self) -> String {
        let hold = |condition| self.module.features.hold(condition);
        let fields = self.machine().into_iter().chain(self.wording()).filter(|field| hold(field.0));
        let fields: String =
            fields.map(|(_, name, value)| format!("        {name}: {value},\n")).collect();

        let variants = [
            ("", "Next::*, Test"),
            ("events", "Event::*"),
            ("tight|forks", "Fit::*"),
            ("tables", "Output::*, Then::*"),
        ];
        let variants: Vec<_> = variants.iter().filter(|it| hold(it.0)).map(|it| it.1).collect();
        let head = ROWS.replace("$NAMES", &variants.join(", "));
        constant(
            "The machine again, for what its function cannot do: explain an error, or go on from one.",
            "TABLES: runtime::Tables<'static>",
            format!(
                "{{\n    #[allow(unused_imports)]\n    {head}    runtime::Tables {{\n{fields}    }}\n}}"
            ),
        )
    }

    /// The fields that a move needs, each with the condition under which a module has it.
    #[rustfmt::skip]
    fn machine(&self) -> Vec<(&'static str, &'static str, String)> {
        let (tables, names) = (self.tables, &self.module.names);
        let action = |action| format!("Action::{}", names.actions[action]);
        let frame = |frame: runtime::Frame| names.frame(FrameId::new(frame.into()));
        let event = |event: &Event| match *event {
            Event::Emit(emitted) => format!("Emit({})", action(emitted)),
            other => format!("{other:?}"),
        };
        let output = |output| match output {
            Output::Quiet => "Quiet".to_owned(),
            Output::One(emitted) => format!("One({})", action(emitted)),
            Output::Many => "Many".to_owned(),
        };

        vec![
            ("", "starts", list(tables.starts, 2)),
            ("", "reads_first", tables.reads_first.to_string()),
            (
                "",
                "states",
                self.rows(
                    "State",
                    tables.states,
                    &[
                        ("", "test", &|it| format!("Test::{:?}", it.test)),
                        ("", "row", &|it| it.row.to_string()),
                        ("", "otherwise", &|it| it.otherwise.to_string()),
                    ],
                ),
            ),
            ("", "keys", list(tables.keys, 2)),
            ("", "arms", list(tables.arms, 2)),
            (
                "",
                "moves",
                self.rows(
                    "Move",
                    tables.moves,
                    &[
                        ("", "next", &|it| format!("{:?}", it.next)),
                        ("", "effect", &|it| it.effect.to_string()),
                    ],
                ),
            ),
            (
                "tables",
                "shortcuts",
                self.rows(
                    "Shortcut",
                    tables.shortcuts,
                    &[
                        ("", "then", &|it| format!("{:?}", it.then)),
                        ("", "output", &|it| output(it.output)),
                        ("", "pops", &|it| it.pops.to_string()),
                        ("", "push", &|it| {
                            it.push.map_or("None".to_owned(), |it| format!("Some({})", frame(it)))
                        }),
                        ("", "state", &|it| it.state.to_string()),
                        ("", "row", &|it| it.row.to_string()),
                        ("", "otherwise", &|it| it.otherwise.to_string()),
                    ],
                ),
            ),
            (
                "",
                "effects",
                self.rows(
                    "Effect",
                    tables.effects,
                    &[
                        ("", "pops", &|it| it.pops.to_string()),
                        ("", "pushes", &|it| format!("{:?}", it.pushes)),
                        ("events", "events", &|it| format!("{:?}", it.events)),
                        ("tight|forks", "gap", &|it| format!("{:?}", it.gap)),
                    ],
                ),
            ),
            ("", "pushes", list(tables.pushes.iter().copied().map(frame), 2)),
            ("events", "events", list(tables.events.iter().map(event), 2)),
            (
                "",
                "frames",
                self.rows(
                    "FrameRow",
                    tables.frames,
                    &[
                        ("", "construct", &|it| it.construct.to_string()),
                        ("error_token", "on_error", &|it| format!("{:?}", it.on_error)),
                    ],
                ),
            ),
            ("forks|error_token", "terms", self.rows("Term", tables.terms, &[("", "length", &|it| it.length.to_string()), ("", "rule", &|it| it.rule.to_string())])),
            ("forks", "fork_terms", self.rows("ForkTerm", tables.fork_terms, &[("", "rank", &|it| it.rank.to_string()), ("", "words", &|it| string(it.words))])),
            ("aware", "known_rows", list(tables.known_rows, 2)),
            ("aware", "known_fits", list(tables.known_fits.iter().copied().map(string), 2)),
            ("repairs", "pairs", list(tables.pairs.iter().map(|bits| format!("{bits:#x}")), 2)),
            ("end", "end_token", format!("{:?}", tables.end_token)),
            ("error_token", "error_token", format!("{:?}", tables.error_token)),
            ("error_token", "resuming", list(tables.resuming.iter().copied().map(action), 2)),
        ]
    }

    /// The fields that a message needs.
    fn wording(&self) -> Vec<(&'static str, &'static str, String)> {
        let (tables, names) = (self.tables, &self.module.names);
        let strings = |texts: &[&str]| list(texts.iter().copied().map(string), 2);
        vec![
            (
                "",
                "constructs",
                self.rows(
                    "Construct",
                    tables.constructs,
                    &[
                        ("", "text", &|it| string(it.text)),
                        ("qg", "wants", &|it| string(it.wants)),
                        ("", "token", &|it| it.token.to_string()),
                        ("names", "phrases", &|it| format!("&{:?}", it.phrases)),
                    ],
                ),
            ),
            (
                "",
                "tokens",
                list(tables.tokens.iter().map(|&it| format!("Token::{}", names.tokens[it])), 2),
            ),
            ("", "token_names", strings(tables.token_names)),
            ("names", "token_labels", strings(tables.token_labels)),
            (
                "names",
                "phrases",
                self.rows(
                    "Phrase",
                    tables.phrases,
                    &[
                        ("", "name", &|it| string(it.name)),
                        ("", "first", &|it| format!("&{:?}", it.first)),
                    ],
                ),
            ),
            ("", "likeliest", list(tables.likeliest, 2)),
        ]
    }

    fn rows<T>(&self, name: &str, rows: &[T], columns: &[Column<T>]) -> String {
        let columns: Vec<_> =
            columns.iter().filter(|column| self.module.features.hold(column.0)).collect();
        let fields: Vec<_> = columns.iter().map(|column| column.1).collect();
        let row = |row| {
            format!(
                "({})",
                columns.iter().map(|column| column.2(row)).collect::<Vec<_>>().join(", ")
            )
        };
        let lines = fill(rows.iter().map(row), WIDTH - 3 * INDENT);
        let lines: String = lines.iter().map(|line| format!("\n            {line}")).collect();
        format!("rows![{name} {{ {} }}:{lines}]", fields.join(", "))
    }
}

fn constant(doc: &str, head: &str, value: String) -> String {
    format!("/// {doc}\n#[rustfmt::skip]\nstatic {head} = {value};\n")
}

/// A slice whose first line is indented `depth` times.
pub(super) fn list(elements: impl IntoIterator<Item = impl Display>, depth: usize) -> String {
    let indent = " ".repeat(depth * INDENT);
    let lines = fill(
        elements.into_iter().map(|element| format!("{element},")),
        WIDTH - (depth + 1) * INDENT,
    );
    match &lines[..] {
        [] => "&[]".to_owned(),
        [only] if only.len() < WIDTH * 4 / 5 => format!("&[{}]", only.trim_end_matches(',')),
        _ => format!(
            "&[\n{}{indent}]",
            lines.iter().map(|line| format!("{indent}    {line}\n")).collect::<String>()
        ),
    }
}
