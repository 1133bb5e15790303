//! The state-machine function.

use super::flow::{Flow, Subject, lower};
use super::names::Names;
use super::reduce::make_reducible;
use super::structure::structure;
use super::text::built;
use crate::compile::Compiled;
use crate::id::HashSet;
use crate::machine::encode::code;

/// Past this many lines rustc takes too long over one function, so it reads the tables instead.
const MAX_LINES: usize = 12_000;

const DOC: &str = "\
The machine. `m.look` is the lexeme ahead and `m.top` the frame on top of the stack.
`push`, `pop` and `replace` are the brackets of the equations. `next` and `read` move to the next
lexeme; their number is that of the state they lead to, from which an error is explained.";

pub(super) fn items(compiled: &Compiled, names: &Names) -> Vec<String> {
    let arms: usize = compiled
        .machine
        .states
        .iter()
        .map(|state| state.arms.len())
        .sum();
    let size = |flow: &Flow| {
        flow.order()
            .iter()
            .map(|&node| flow.nodes[node].size())
            .sum::<usize>()
    };
    let is_small = arms <= 4 * MAX_LINES && compiled.machine.states.len() <= MAX_LINES / 4;
    let Some(mut flow) = is_small
        .then(|| lower(compiled, names))
        .filter(|flow| size(flow) <= MAX_LINES)
    else {
        let doc =
            "The machine. Written out, it would be too large for rustc, so it reads its tables.";
        return vec![function(
            doc,
            "start",
            &["runtime::interpret(&TABLES, m, TABLES.starts[start])".to_owned()],
        )];
    };
    let variants = make_reducible(&mut flow);
    let constants = constants(compiled, names, &flow);
    let mut body = vec!["use self::lexeme::*;".to_owned()];
    body.extend(
        variants
            .first()
            .map(|entry| format!("let mut state = State::{entry};")),
    );
    body.extend(structure(&flow));
    let start = if compiled.machine.starts.len() > 1 {
        "start"
    } else {
        "_start"
    };
    let mut items = vec![function(DOC, start, &body)];
    if !variants.is_empty() {
        items.push(built(|scope| {
            let state = scope
                .new_enum("State")
                .doc("The states that no label can reach from everywhere.");
            state.allow("clippy::enum_variant_names, clippy::upper_case_acronyms");
            variants
                .iter()
                .for_each(|variant| _ = state.new_variant(variant));
        }));
    }
    items.push(constants);
    items
}

fn function(doc: &str, start: &str, body: &[String]) -> String {
    built(|scope| {
        let function = scope.new_fn("machine").doc(doc).attr("inline(always)");
        function.allow("clippy::needless_return, unused_imports");
        function
            .generic("S: runtime::Source")
            .generic("K: runtime::Sink<S::Text>");
        function
            .arg("m", "&mut runtime::Run<'_, '_, S, K>")
            .arg(start, "usize")
            .ret("Result<(), Stop<K::Error>>");
        body.iter().for_each(|line| _ = function.line(line));
    })
}

/// The lexemes that the function matches on.
fn constants(compiled: &Compiled, names: &Names, flow: &Flow) -> String {
    let tests = flow.order().into_iter().map(|node| &flow.nodes[node]);
    let tests = tests.filter(|node| matches!(node.subject, Subject::Lexeme | Subject::Both));
    let patterns = tests
        .flat_map(|node| &node.arms)
        .flat_map(|arm| &arm.patterns);
    let used: HashSet<&str> = patterns
        .flat_map(|pattern| pattern.split(['(', ')', ',', '|', ' ']))
        .collect();
    built(|scope| {
        let module = scope
            .new_module("lexeme")
            .doc("The lexemes, as the machine numbers them.");
        let used = names
            .lexemes
            .entries()
            .filter(|(_, name)| used.contains(name.as_str()));
        let constant = |(lexeme, name)| {
            format!(
                "pub const {name}: u16 = {};",
                code(compiled.grammar(), lexeme)
            )
        };
        module
            .scope()
            .raw(used.map(constant).collect::<Vec<_>>().join("\n"));
    })
}
