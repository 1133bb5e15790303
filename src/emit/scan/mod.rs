//! The readers: for each state that meets a lexeme, code that branches on the next bytes.
//!
//! A reader is a shortcut. It skips, and gives the next token as the general scanner would, or it
//! gives `None` and the general scanner starts again from the same offset. It gives `None` at the
//! end of the text, at errors, and wherever the answer needs the stack, the off-side rule, a hook or
//! more than one byte of backing up. It never reads a byte more than a fixed number of times.
//!
//! | File | Step |
//! |---|---|
//! | `field` | Which patterns compete at each state |
//! | `explore`, `graph` | The nodes that those patterns reach, merged where they are alike |
//! | `keywords` | Tries of keywords become a scan and a hash |
//! | `closer` | Which closers a reader searches for itself |
//! | `plan` | Which readers there are, and which are inlined |
//! | `outline`, `write`, `branch` | Their text |

mod branch;
mod bytes;
mod closer;
mod explore;
mod field;
mod graph;
mod keywords;
mod outline;
mod plan;
mod write;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use branch::{Lines, block, indented};
use plan::Plan;
use write::{Function, FunctionId, Needs, Writer};

use crate::compile::Compiled;
use crate::emit::Options;
use crate::emit::rust::names::Names;
use crate::emit::rust::text::fill;
use crate::machine::StateId;
use crate::support::id::{IdVec, IndexSet};

const UNREAD: &str = "runtime::unread";

const HEAD: &str = "\
/// The scanner's shortcuts. Each gives `None` where the general scanner has to decide.
#[rustfmt::skip]
#[allow(dead_code, unreachable_code, unused, clippy::all)]
mod read {
    use super::names::*;
    use super::runtime;
";

#[derive(Default)]
pub(crate) struct Readers {
    functions: IdVec<FunctionId, Function>,
    /// Each function's name from outside `mod read`.
    paths: IdVec<FunctionId, String>,
    /// The reader that a state calls in the goto function, and the one for a machine on tables.
    of_state: IdVec<StateId, Option<(FunctionId, FunctionId)>>,
    /// The reader that is right for every state, if one is.
    only_reader: Option<FunctionId>,
    /// The states in which the machine starts.
    starts: Vec<StateId>,
    needs: Needs,
    is_small: bool,
    uses_vectors: bool,
    /// What the machine's text has asked for. Only that is written.
    asked: RefCell<BTreeSet<FunctionId>>,
    is_asked_by_state: Cell<bool>,
}

impl Readers {
    pub(crate) fn new(compiled: &Compiled, names: &Names, options: &Options) -> Self {
        let mut of_state = IdVec::filled(None, compiled.machine.states.len());
        if options.without_lexer {
            return Self { of_state, ..Self::default() };
        }

        let (grammar, plan) = (compiled.grammar(), Plan::new(compiled));
        let mut writer = Writer::new(&plan, grammar, names);
        let useful = || plan.of_state.iter().filter(|(_, it)| !plan.reader(it.0).arms.is_empty());
        // Those that the goto function calls choose their names first.
        useful().for_each(|(_, readers)| _ = writer.reader(readers.0));
        for (&state, &(own, whole)) in useful() {
            of_state[state] = Some((writer.reader(own), writer.reader(whole)));
        }
        let only_reader = plan.only_reader.map(|it| writer.reader(it));

        let (functions, mut needs) = writer.finish();
        let has_closer = grammar.patterns.iter().any(|pattern| pattern.closer.is_some());
        // The general scanner searches by chunks too.
        needs.chunks |= has_closer || grammar.indent.is_some();
        Self {
            paths: functions.iter().map(|it| format!("read::{}", it.name)).collect(),
            functions,
            of_state,
            only_reader,
            starts: compiled.machine.starts.clone(),
            needs,
            is_small: plan.is_small,
            uses_vectors: options.simd && needs.chunks,
            ..Self::default()
        }
    }

    /// The function that reads the lexeme which `state` is the first to see.
    pub(crate) fn name(&self, state: StateId) -> &str {
        let Some((reader, _)) = self.of_state[state] else { return UNREAD };
        self.asked.borrow_mut().insert(reader);
        &self.paths[reader]
    }

    /// The reader of the first lexeme, for each start rule.
    pub(crate) fn first(&self) -> Vec<&str> {
        self.starts.iter().map(|&start| self.name(start)).collect()
    }

    /// A function of the state's number, the text and the offset, for a machine that runs from tables.
    pub(crate) fn by_state(&self) -> &str {
        if self.functions.is_empty() {
            return "|_, text, at| runtime::unread(text, at)";
        }
        self.is_asked_by_state.set(true);
        "read::by_state"
    }

    /// The files of `runtime/fast` that the readers call, and whether all readers are inlined.
    pub(crate) fn features(&self) -> [(&'static str, bool); 4] {
        let Needs { chunks, keywords, closers } = self.needs;
        [("chunks", chunks), ("keywords", keywords), ("closers", closers), ("small", self.is_small)]
    }

    /// Lines for the head of the module, such as the crate that it needs.
    pub(crate) fn head(&self) -> String {
        let line =
            "// Its scanner uses vector instructions. Add `wide = \"1.8\"` to [dependencies].\n";
        if self.uses_vectors { line.to_owned() } else { String::new() }
    }

    /// `mod read`, with the readers that were asked for and all that they call.
    pub(crate) fn items(&self) -> Vec<String> {
        let mut used = self.asked.borrow().clone();
        let mut paragraphs = Vec::new();
        if self.is_asked_by_state.get() {
            used.extend(self.of_state.iter().flatten().map(|it| it.1).chain(self.only_reader));
            paragraphs.push(self.write_by_state());
        }

        let mut work: Vec<_> = used.iter().copied().collect();
        while let Some(function) = work.pop() {
            work.extend(self.functions[function].calls.iter().filter(|&&it| used.insert(it)));
        }
        paragraphs.extend(used.iter().map(|&it| self.functions[it].lines.clone()));
        if paragraphs.is_empty() {
            return Vec::new();
        }

        let text = |lines: Lines| indented(lines).map(|line| line + "\n").collect::<String>();
        let paragraphs: Vec<_> = paragraphs.into_iter().map(text).collect();
        vec![format!("{HEAD}\n{}}}\n", paragraphs.join("\n"))]
    }

    fn write_by_state(&self) -> Lines {
        let name =
            |state: &Option<(_, FunctionId)>| state.map_or(UNREAD, |it| &self.functions[it.1].name);
        let readers: IndexSet<_> = self.of_state.iter().map(name).collect();

        let body = match self.only_reader {
            Some(only) => vec![format!("{}(text, at)", self.functions[only].name)],
            None => {
                let number = |state| format!("{},", readers.get_index_of(name(state)).unwrap_or(0));
                let arm = |(number, reader)| format!("{number} => {reader}(text, at),");
                let arms = readers.iter().enumerate().map(arm).chain(["_ => None,".to_owned()]);
                let mut body = vec!["let readers: &'static [u8] = &[".to_owned()];
                body.extend(indented(fill(self.of_state.iter().map(number), 84)));
                body.push("];".to_owned());
                body.extend(block("match readers[state as usize]", arms.collect()));
                body
            }
        };
        let signature =
            "pub fn by_state(state: u32, text: &[u8], at: usize) -> Option<runtime::Lexed>";
        let head = ["/// Reads the token that `state` is the first to see.", "#[inline(always)]"];
        head.map(str::to_owned).into_iter().chain(block(signature, body)).collect()
    }
}
