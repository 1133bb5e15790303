//! The state-machine function.

use super::lower::lower;
use super::merge::Lookups;
use super::reduce::make_reducible;
use super::structure::structure;
use super::structured::Flow;
use crate::compile::Compiled;
use crate::emit::Module;
use crate::emit::rust::names::Names;
use crate::emit::rust::text::built;
use crate::machine::encode::code;
use crate::support::id::HashSet;

/// Past this many lines rustc takes too long over one function, so it reads the tables instead.
const MAX_LINES: usize = 12_000;
/// Inlined, the function keeps the run in registers and is about a tenth faster. Past this many
/// lines that makes rustc several times slower.
const MAX_INLINED: usize = 2_000;

const DOC: &str = "\
The machine. `m.look` is the lexeme ahead and `m.top` the frame on top of the stack.
`push`, `pop` and `replace` are the brackets of the equations. `next` and `read` move to the next
lexeme; their number is that of the state they lead to, from which an error is explained.";

/// The function for a machine that `written_out` refuses.
pub(crate) fn from_tables() -> Vec<String> {
    let doc = "The machine. Written out, it would be too large for rustc, so it reads its tables.";
    let body = "runtime::interpret(&TABLES, m, TABLES.starts[start])";
    vec![function(doc, "start", &[body.to_owned()])]
}

/// The function and what it needs, unless it would be too large.
pub(crate) fn written_out(module: &Module) -> Option<Vec<String>> {
    let (compiled, names) = (module.compiled, &module.names);
    let arms: usize = compiled.machine.states.iter().map(|state| state.arms.len()).sum();
    let size =
        |flow: &Flow| flow.order().iter().map(|&node| flow.nodes[node].size()).sum::<usize>();
    let is_small = arms <= 4 * MAX_LINES && compiled.machine.states.len() <= MAX_LINES / 4;
    let mut lookups = Lookups::new(names, compiled.machine.frames.len());
    let mut flow =
        is_small.then(|| lower(module, &mut lookups)).filter(|flow| size(flow) <= MAX_LINES)?;
    let variants = make_reducible(&mut flow);
    let mut body = vec!["use self::constants::*;".to_owned()];
    body.extend(variants.first().map(|entry| format!("let mut state = State::{entry};")));
    body.extend(structure(&flow));
    let start = if compiled.machine.starts.len() > 1 { "start" } else { "_start" };
    let mut items = vec![function(DOC, start, &body)];
    if !variants.is_empty() {
        items.push(built(|scope| {
            let state =
                scope.new_enum("State").doc("The states that no label can reach from everywhere.");
            state.allow("clippy::enum_variant_names, clippy::upper_case_acronyms");
            variants.iter().for_each(|variant| _ = state.new_variant(variant));
        }));
    }
    items.push(constants(compiled, names, &lookups, &body));
    Some(items)
}

fn function(doc: &str, start: &str, body: &[String]) -> String {
    let inline = match body.len() <= MAX_INLINED {
        true => "inline(always)",
        false => "inline(never)",
    };
    built(|scope| {
        let function = scope.new_fn("machine").doc(doc).attr(inline);
        function.allow("clippy::needless_return, unused_imports");
        function.generic("S: runtime::Source").generic("K: runtime::Sink<S::Text>");
        function
            .arg("m", "&mut runtime::Run<'_, S, K>")
            .arg(start, "usize")
            .ret("Result<(), Stop<K::Error>>");
        body.iter().for_each(|line| _ = function.line(line));
    })
}

/// The tables and the lexemes that the function uses.
fn constants(compiled: &Compiled, names: &Names, lookups: &Lookups, body: &[String]) -> String {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        code.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_'))
    }
    let mut used: HashSet<&str> = body.iter().flat_map(|line| words(line)).collect();
    let tables = lookups.definitions.iter().filter(|(name, _)| used.contains(name.as_str()));
    let tables: Vec<&str> = tables.map(|(_, definition)| definition.as_str()).collect();
    used.extend(tables.iter().flat_map(|definition| words(definition)));
    let lexemes = names.lexemes.entries().filter(|(_, name)| used.contains(name.as_str()));
    let constant =
        |(lexeme, name)| format!("pub const {name}: u16 = {};\n", code(compiled.grammar(), lexeme));
    let mut text = "use super::{Action, Frame, runtime::{grid, table}};\n\n".to_owned();
    text.extend(lexemes.map(constant));
    text.extend(tables.iter().flat_map(|definition| ["\n", definition, "\n"]));
    built(|scope| {
        let doc = "The lexemes as the machine numbers them, and what its arms look up by lexeme or by frame.";
        let module = scope.new_module("constants").doc(doc);
        module
            .attr("rustfmt::skip")
            .attr("allow(dead_code, unused_imports)")
            .scope()
            .raw(text.trim_end());
    })
}
