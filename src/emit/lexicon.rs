//! The tables of the general scanner.

use std::fmt::Display;

use crate::emit::Module;
use crate::emit::rust::text::fill;
use crate::grammar::Grammar;
use crate::lex::has_forms;
use crate::runtime::{Form, Forms};

/// That of the run time's own lines.
const TABLE_WIDTH: usize = 120;
/// rustc objects to a constant that takes two million steps.
const MAX_SPREAD_STEPS: usize = 1_000_000;

/// Whether logos can express a grammar's tokens, so that `Token` may derive `Logos`.
pub(crate) fn suits_logos(grammar: &Grammar) -> bool {
    !has_forms(grammar) && !grammar.is_bytes
}

pub(crate) fn items(module: &Module) -> Vec<String> {
    if !module.features.hold("text") {
        return Vec::new();
    }
    let lexicon = module.compiled.lexicon.view();
    let mut fields = Fields::new(module, 1);
    fields.table("text", "classes", lexicon.classes);
    fields.value("text", "class_count", lexicon.class_count);
    fields.table("text", "next", lexicon.next);
    fields.table("text", "accepts", lexicon.accepts);
    fields.table("unfinished", "unfinished", lexicon.unfinished);
    fields.value("bytes", "is_bytes", lexicon.is_bytes);
    if let Some(forms) = lexicon.forms {
        let forms = format!("Some(runtime::Forms {{\n{}    }})", form_fields(module, forms));
        fields.value("forms", "forms", forms);
    }
    vec![format!(
        "/// The automaton of all tokens.\n#[rustfmt::skip]\n\
         static LEXICON: runtime::Lexicon<'static> = runtime::Lexicon {{\n{}}};\n",
        fields.text
    )]
}

fn form_fields(module: &Module, forms: Forms) -> String {
    let mut fields = Fields::new(module, 2);
    fields.list("forms", "patterns", forms.patterns.iter().map(form));
    fields.table("forms", "matches", forms.matches);
    fields.table("forms", "reach", forms.reach);
    fields.list("forms", "lists", forms.lists);
    if let Some(tight) = forms.tight {
        fields.value("tight", "tight", format!("Some(runtime::{tight:?})"));
    }

    let parts = forms.closer_parts.iter().map(|part| format!("runtime::CloserPart::{part:?}"));
    fields.list("until", "closer_parts", parts);
    let steps = forms.group_steps.iter().map(|step| format!("runtime::GroupStep::{step:?}"));
    fields.list("groups", "group_steps", steps);

    if let Some(off_side) = forms.off_side {
        let value = format!("Some(runtime::{off_side:?})").replace("pairs: [", "pairs: &[");
        fields.value("indent", "off_side", value);
    }
    let hooked = |&(token, code): &_| format!("(Token::{}, {code})", module.names.tokens[token]);
    fields.list("hooks", "hooked", forms.hooked.iter().map(hooked));
    fields.text
}

fn form(Form { code, is_contextual, kind, closing, follower }: &Form) -> String {
    format!(
        "runtime::Form {{ code: {code}, is_contextual: {is_contextual}, \
         kind: runtime::PatternKind::{kind:?}, closing: runtime::Closing::{closing:?}, \
         follower: {follower:?} }}"
    )
}

/// The fields of a structure that a module's features keep.
struct Fields<'a> {
    module: &'a Module<'a>,
    indent: String,
    text: String,
}

impl<'a> Fields<'a> {
    fn new(module: &'a Module<'a>, depth: usize) -> Self {
        Self { module, indent: "    ".repeat(depth), text: String::new() }
    }

    fn value(&mut self, feature: &str, name: &str, value: impl Display) {
        if self.module.features.hold(feature) {
            self.text += &format!("{}{name}: {value},\n", self.indent);
        }
    }

    fn list(&mut self, feature: &str, name: &str, items: impl IntoIterator<Item = impl Display>) {
        let items: Vec<_> = items.into_iter().map(|it| it.to_string()).collect();
        self.wrapped(feature, format!("{name}: &["), &items, "],");
    }

    /// A list of numbers, by its runs if that is shorter.
    fn table<T: Copy + Default + Display + PartialEq>(
        &mut self,
        feature: &str,
        name: &str,
        table: &[T],
    ) {
        let (mut runs, mut blanks, mut steps) = (Vec::new(), 0, 0);
        for run in table.chunk_by(|a, b| a == b) {
            if run[0] == T::default() {
                blanks = run.len();
            } else {
                runs.push(format!("({},{},{})", std::mem::take(&mut blanks), run.len(), run[0]));
                steps += 1 + run.len();
            }
        }

        if 3 * runs.len() >= table.len() || steps > MAX_SPREAD_STEPS {
            return self.list(feature, name, table);
        }
        let head = format!("{name}: &runtime::spread::<_, {}>(0, &[", table.len());
        self.wrapped(feature, head, &runs, "]),");
    }

    fn wrapped(&mut self, feature: &str, head: String, items: &[String], tail: &str) {
        if !self.module.features.hold(feature) {
            return;
        }
        let mut words: Vec<_> = items.iter().map(|item| format!("{item},")).collect();
        let last = words.pop().unwrap_or_default();
        words.push(format!("{}{tail}", last.trim_end_matches(',')));
        words[0].insert_str(0, &head);

        let lines = fill(words, TABLE_WIDTH - self.indent.len() - 4);
        self.text +=
            &format!("{0}{1}\n", self.indent, lines.join(&format!("\n{}    ", self.indent)));
    }
}
