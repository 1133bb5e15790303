//! The tables of the general scanner.

use std::fmt::Display;

use crate::emit::Module;
use crate::emit::rust::text::{WIDTH, fill};
use crate::grammar::Grammar;
use crate::lex::has_forms;
use crate::runtime::{Form, Forms};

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
    fields.list("text", "classes", lexicon.classes);
    fields.value("text", "class_count", lexicon.class_count);
    fields.list("text", "next", lexicon.next);
    fields.list("text", "accepts", lexicon.accepts);
    fields.list("unfinished", "unfinished", lexicon.unfinished);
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
    fields.list("forms", "matches", forms.matches);
    fields.list("forms", "reach", forms.reach);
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
        let indent = &self.indent;
        let lines = fill(items.into_iter().map(|it| format!("{it},")), WIDTH - indent.len() - 4);
        let value = match &lines[..] {
            [] => "&[]".to_owned(),
            [only] => format!("&[{}]", only.trim_end_matches(',')),
            _ => format!("&[\n{indent}    {}\n{indent}]", lines.join(&format!("\n{indent}    "))),
        };
        self.value(feature, name, value);
    }
}
