//! The module `names`: the enums, constants and tables that the machine's functions use.

use std::collections::BTreeSet;

use super::lookup::{Axis, Lookup, LookupId};
use super::node::{Flow, Node, Subject};
use super::spelling::{Speller, kind};
use super::step::{Operand, Step, Value};
use super::switch::{Content, Switch, SwitchId, number};
use crate::emit::Module;
use crate::emit::rust::text::{INDENT, WIDTH, fill, inert};
use crate::grammar::{TermId, TokenId};
use crate::machine::{CallId, FrameId, StateId};
use crate::support::id::{Id, IndexSet};

const HEAD: &str = "\
/// The machine's names, and its tables. A table is read only at the keys that it lists.
#[rustfmt::skip] #[allow(dead_code, clippy::all)]
mod names {
";

/// What the nodes refer to.
#[derive(Default)]
struct Uses {
    states: BTreeSet<StateId>,
    terms: BTreeSet<TermId>,
    calls: BTreeSet<CallId>,
    lookups: BTreeSet<LookupId>,
    switches: BTreeSet<SwitchId>,
    /// The declarations of the constants that number the arms of each node.
    arms: IndexSet<Vec<String>>,
}

/// The module of these declarations, and of the frames and lexemes, which other parts share.
pub(super) fn names_module(module: &Module, declarations: Vec<Vec<String>>) -> String {
    let names = &module.names;
    let lexeme = |(id, name)| format!("pub const {name}: u16 = {};", names.codes[id]);
    let lexemes = filled(names.lexemes.entries().map(lexeme));
    let lines = [frames(module), lexemes, declarations.concat()].concat();

    let body: String = lines.iter().map(|line| format!("    {line}\n")).collect();
    format!("{HEAD}{body}}}\nuse self::names::Frame;\n")
}

/// The lines of each declaration.
pub(super) fn declarations(flow: &Flow, speller: &Speller, labels: &[&str]) -> Vec<Vec<String>> {
    let (names, grammar) = (&speller.module.names, speller.module.compiled.grammar());
    let mut uses = Uses::default();
    flow.order().into_iter().for_each(|node| uses.add(&flow.nodes[node], speller));

    let state = |&id: &StateId| format!("{} = {id},", names.machine.states[id]);
    let call = |&id: &CallId| format!("{} = {id},", names.machine.calls[id]);
    let term = |&id: &TermId| {
        noted(format!("{} = {id},", names.machine.terms[id]), Some(inert(&grammar.term_text(id))))
    };
    let labels = labels.iter().map(|variant| format!("{variant},"));

    let mut declarations = vec![
        numbered_enum("State", filled(uses.states.iter().map(state))),
        numbered_enum("Term", uses.terms.iter().map(term).collect()),
        numbered_enum("Call", filled(uses.calls.iter().map(call))),
        enumeration("#[derive(Clone, Copy)] pub enum Label", filled(labels)),
    ];
    declarations.extend(uses.arms.iter().map(|constants| filled(constants.iter().cloned())));
    declarations.extend(tables(&uses, speller));
    declarations
}

/// The tables, each kind after the code that builds it.
fn tables(uses: &Uses, speller: &Speller) -> Vec<Vec<String>> {
    let lookups = || uses.lookups.iter().map(|&id| &speller.tables.lookups.0[id]);
    let switches = || uses.switches.iter().map(|&id| &speller.tables.switches.tables[id]);
    let has_actions =
        |it: &Lookup| matches!(it.sample(), Some(Value::Action(_) | Value::Ending(..)));
    let is_listed = |it: &Switch| matches!(it.content, Content::Listed(..));
    let text =
        |is_needed, text: &str| text.lines().filter(|_| is_needed).map(str::to_owned).collect();

    let mut tables = vec![
        text(lookups().any(has_actions), "use super::Action;"),
        text(!uses.lookups.is_empty(), include_str!("templates/table.rs.in")),
    ];
    tables.extend(uses.lookups.iter().map(|&id| lookup(id, speller)));
    tables.push(text(switches().any(is_listed), include_str!("templates/grid.rs.in")));
    tables.extend(switches().map(|table| switch(table, speller)));
    tables
}

impl Uses {
    fn add(&mut self, node: &Node, speller: &Speller) {
        node.steps().for_each(|step| self.add_step(step, speller));

        let mut constants = |kind: &str, value: fn(usize) -> String| {
            let names = node.arms.iter().filter_map(|arm| arm.constant.as_ref()).enumerate();
            let constant = |(index, name)| format!("pub const {name}: {kind} = {};", value(index));
            self.arms.insert(names.map(constant).collect());
        };
        match node.subject {
            Subject::Cases => {}
            Subject::Switch(id) => {
                constants("u8", |arm| format!("b'{}'", number(arm).escape_ascii()));
                self.switches.insert(id);
            }
            Subject::Trial(state) | Subject::Fork(state) => {
                constants("usize", |arm| arm.to_string());
                self.states.insert(state);
            }
            Subject::Start => constants("usize", |arm| arm.to_string()),
        }
    }

    fn add_step(&mut self, step: Step, speller: &Speller) {
        match step {
            Step::Shift | Step::Pop(_) => {}
            Step::Call(call) => _ = self.calls.insert(call),
            Step::Read(state) | Step::Next(state) => _ = self.states.insert(state),
            Step::Apply(_, Operand::Constant(value)) => self.add_value(value),
            Step::Apply(_, Operand::Lookup(id)) if self.lookups.insert(id) => {
                let lookup = &speller.tables.lookups.0[id];
                lookup.values.values().for_each(|&value| self.add_value(value));
            }
            Step::Apply(_, Operand::Lookup(_)) => {}
        }
    }

    fn add_value(&mut self, value: Value) {
        if let Value::Term(term) | Value::Ending(_, term) = value {
            self.terms.insert(term);
        }
    }
}

fn frames(module: &Module) -> Vec<String> {
    let frames = &module.names.machine.frames;
    let width = if frames.len() <= 1 << u8::BITS { "u8" } else { "u16" };
    // The run time fills unused slots with the default, so a machine that never pushes has one too.
    let first = frames.first().map_or("Unused", String::as_str);
    let others = frames.iter().skip(1).map(|name| format!("{name},"));
    let variants = filled([format!("#[default] {first},")].into_iter().chain(others));

    let derive = "derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)";
    enumeration(&format!("#[{derive}] #[repr({width})] pub enum Frame"), variants)
}

/// An enum whose variants reach the run time as their numbers.
fn numbered_enum(name: &str, variants: Vec<String>) -> Vec<String> {
    let mut lines = enumeration(&format!("#[derive(Clone, Copy)] pub enum {name}"), variants);
    if !lines.is_empty() {
        let function = format!("#[inline(always)] fn from(it: {name}) -> u32 {{ it as u32 }}");
        lines.push(format!("impl From<{name}> for u32 {{ {function} }}"));
    }
    lines
}

/// Nothing, if there are no variants.
fn enumeration(head: &str, variants: Vec<String>) -> Vec<String> {
    match variants.is_empty() {
        true => Vec::new(),
        false => enclosed(format!("{head} {{"), variants, "}"),
    }
}

fn lookup(id: LookupId, speller: &Speller) -> Vec<String> {
    let (names, lookup) = (&speller.module.names, &speller.tables.lookups.0[id]);
    let entry = |(&key, &value): (&usize, &Value)| {
        let key = match lookup.axis {
            Axis::Lexeme => names.lexemes[TokenId::new(key)].clone(),
            Axis::Frame => names.frame(FrameId::new(key)),
        };
        match value {
            Value::Ending(..) => format!("{key} => ({}),", speller.value(value)),
            _ => format!("{key} => {},", speller.value(value)),
        }
    };

    let element = lookup.sample().map_or("", |value| kind(value).1);
    let length = length(lookup.axis, speller);
    let head = format!(
        "pub static {}: [{element}; {length}] = table![{length};",
        speller.lookup_names[id]
    );
    enclosed(head, filled(lookup.values.iter().map(entry)), "];")
}

fn switch(switch: &Switch, speller: &Speller) -> Vec<String> {
    let (frames, codes) = (length(Axis::Frame, speller), length(Axis::Lexeme, speller));
    let head = match (switch.by_frame, switch.by_lexeme) {
        (true, true) => format!("pub static {}: [[u8; {codes}]; {frames}] =", switch.name),
        (true, false) => format!("pub static {}: [u8; {frames}] =", switch.name),
        (false, _) => format!("pub static {}: [u8; {codes}] =", switch.name),
    };

    match &switch.content {
        Content::Listed(cases, otherwise) => {
            let mut lines = Vec::new();
            for (case, arm) in cases {
                let (frames, lexemes) =
                    (speller.frames(&case.frames), speller.lexemes(&case.lexemes));
                let words = [slice("(", frames), slice("", lexemes), vec![format!("{arm}),")]];
                lines.extend(filled(words.concat()));
            }
            enclosed(format!("{head} grid({otherwise}, &["), lines, "]);")
        }
        Content::Packed(rows) if switch.by_frame && switch.by_lexeme => {
            let rows = rows.iter().map(|row| format!("*b\"{}\",", row.escape_ascii()));
            enclosed(format!("{head} ["), rows.collect(), "];")
        }
        Content::Packed(rows) => {
            let chunks = rows[0].chunks(WIDTH - 3 * INDENT);
            let lines = chunks.map(|chunk| format!("    {}\\", chunk.escape_ascii()));
            [vec![format!("{head} *b\"\\")], lines.collect(), vec!["\";".to_owned()]].concat()
        }
    }
}

fn length(axis: Axis, speller: &Speller) -> usize {
    match axis {
        Axis::Lexeme => speller.module.names.code_count(),
        Axis::Frame => speller.module.names.machine.frames.len(),
    }
}

/// The words of `&[a, b],`, after `before`.
fn slice(before: &str, elements: Vec<String>) -> Vec<String> {
    let last = elements.len().saturating_sub(1);
    let word = |index| {
        let open = if index == 0 { format!("{before}&[") } else { String::new() };
        let element = elements.get(index).map_or("", String::as_str);
        format!("{open}{element}{},", if index == last { "]" } else { "" })
    };
    (0..=last).map(word).collect()
}

fn noted(line: String, note: Option<String>) -> String {
    let noted = note.map(|note| format!("{line} // {note}"));
    noted.filter(|noted| noted.len() <= WIDTH - 2 * INDENT).unwrap_or(line)
}

fn filled(words: impl IntoIterator<Item = String>) -> Vec<String> {
    fill(words, WIDTH - 2 * INDENT)
}

/// Lines between an opening and a closing one, or all on one line if that fits and hides nothing.
fn enclosed(open: String, lines: Vec<String>, close: &str) -> Vec<String> {
    if let [only] = &lines[..]
        && let Some(only) = only.strip_suffix(',')
    {
        let line = format!("{open} {only}{}{close}", if close == "}" { " " } else { "" });
        if line.len() <= WIDTH - INDENT {
            return vec![line];
        }
    }
    let inside = lines.into_iter().map(|line| format!("    {line}"));
    [open].into_iter().chain(inside).chain([close.to_owned()]).collect()
}
