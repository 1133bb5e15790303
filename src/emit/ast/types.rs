//! The module `ast` as Rust: its types, and the entry points that give them.

use super::schema::Schema;
use super::variants::{Variant, VariantId};
use crate::emit::Module;
use crate::emit::rust::names::{Case, Namespace};
use crate::emit::rust::text::{doc_code, string};
use crate::grammar::values::{Type, UserTypeId};
use crate::support::id::IdVec;

/// The types that the module declares or uses by their bare names.
const RESERVED: &[&str] = &["Ast", "AnyNode", "Visitor", "Option", "Vec"];
/// The longest tuple that implements `Debug`. A longer one is nested.
const MAX_TUPLE: usize = 12;

const HEAD: &str = "\
/// The typed tree: a type of node for each kind of value, a variant for each action, and a field
/// for each label.
#[rustfmt::skip]
#[allow(dead_code, missing_docs, unused_imports, unused_variables, clippy::all)]
pub mod ast {
    use super::runtime::{self, Vec};
";

pub(super) fn items(module: &Module, schema: &Schema) -> Vec<String> {
    let mut types = Namespace::new(Case::Camel, RESERVED);
    let nodes = schema.kinds.iter().map(|(name, _)| types.name(name)).collect();
    let mut printer = Printer { module, schema, nodes, variants: IdVec::new() };
    let mut members = IdVec::filled(Vec::new(), schema.kinds.len());
    schema.variants.entries().for_each(|(id, variant)| members[variant.kind].push(id));
    printer.name_variants();

    let (mut inner, mut outer) = (Vec::new(), Vec::new());
    printer.entry_points(&mut types, &mut inner, &mut outer);
    for (kind, members) in members.entries() {
        let name = types.name(&format!("{}Kind", printer.nodes[kind]));
        inner.extend(printer.kind(kind, &name, members));
    }
    if !schema.kinds.is_empty() {
        inner.extend(module.fill(include_str!("templates/nodes.rs.in"), &[]));
        inner.push(printer.nodes());
    }

    let indented = |line: &str| if line.is_empty() { "\n".into() } else { format!("    {line}\n") };
    let body: String = inner.join("\n").lines().map(indented).collect();
    [vec![format!("{HEAD}\n{body}}}\n")], outer, vec![printer.table()]].concat()
}

struct Printer<'a> {
    module: &'a Module<'a>,
    schema: &'a Schema,
    nodes: IdVec<UserTypeId, String>,
    /// The name of each, and those of its fields.
    variants: IdVec<VariantId, (String, Vec<String>)>,
}

impl Printer<'_> {
    fn name_variants(&mut self) {
        let mut namespaces: IdVec<UserTypeId, _> =
            self.schema.kinds.iter().map(|_| Namespace::new(Case::Camel, &[])).collect();
        for variant in self.schema.variants.iter() {
            let mut fields = Namespace::new(Case::Snake, &[]);
            let fields = variant.fields.iter().map(|(label, _)| fields.name(label)).collect();
            self.variants.push((namespaces[variant.kind].name(&variant.name), fields));
        }
    }

    /// For each start rule a type of tree and its functions, inside `ast` and on `Parser`.
    fn entry_points(
        &self,
        types: &mut Namespace,
        inner: &mut Vec<String>,
        outer: &mut Vec<String>,
    ) {
        let (module, starts) = (self.module, self.module.starts());
        for (index, start) in starts.iter().enumerate() {
            let tree = match index {
                0 => "Ast".to_owned(),
                _ => types.name(&format!("{}Ast", start.variant)),
            };
            let own = (starts.len() > 1).then_some(start.suffix.as_str());
            for suffix in (index == 0).then_some("").into_iter().chain(own) {
                let words = [&[("$SUFFIX", suffix), ("$TREE", &tree)], &start.words()[..]].concat();
                inner.extend(module.fill(include_str!("templates/parse.rs.in"), &words));
                outer.extend(module.fill(include_str!("templates/entry.rs.in"), &words));
            }

            let root = self.schema.rule_types[start.rule].as_ref().unwrap_or(&Type::Text);
            let (form, rust, read) =
                (form(root, "runtime::ValueForm"), self.rust(root), self.read(root, "cell"));
            let words =
                [("$TREE", tree.as_str()), ("$FORM", &form), ("$TYPE", &rust), ("$READ", &read)];
            let words = [&words[..], &start.words()].concat();
            inner.extend(module.fill(include_str!("templates/tree.rs.in"), &words));
            if !self.schema.kinds.is_empty() {
                inner.extend(module.fill(include_str!("templates/tree_nodes.rs.in"), &words));
            }
        }
    }

    /// The enum of a type of node, and the method that gives it.
    fn kind(&self, kind: UserTypeId, name: &str, members: &[VariantId]) -> [String; 2] {
        let (mut declarations, mut arms) = (String::new(), String::new());
        for &id in members {
            let (Variant { fields, term, .. }, (variant, labels)) =
                (&self.schema.variants[id], &self.variants[id]);
            let braced = |value: &dyn Fn(usize, &Type) -> String| {
                let parts: Vec<_> = (labels.iter().zip(fields).enumerate())
                    .map(|(index, (label, field))| format!("{label}: {}", value(index, &field.1)))
                    .collect();
                if parts.is_empty() {
                    String::new()
                } else {
                    format!(" {{ {} }}", parts.join(", "))
                }
            };

            let doc = doc_code(&self.module.compiled.grammar().term_text(*term));
            let types = braced(&|_, kind| self.rust(kind));
            declarations += &format!("    /// {doc}\n    {variant}{types},\n");
            let values = braced(&|index, kind| self.read(kind, &format!("cell.field({index})")));
            arms += &format!("            {id} => {name}::{variant}{values},\n");
        }

        let node = &self.nodes[kind];
        let has_fields = members.iter().any(|&id| !self.schema.variants[id].fields.is_empty());
        let name = if has_fields { format!("{name}<'t>") } else { name.to_owned() };
        [
            format!(
                "/// What a node of the type [`{node}`] can be.\n#[derive(Clone, Debug)]\n\
                 pub enum {name} {{\n{declarations}}}\n"
            ),
            format!(
                "impl<'t> {node}<'t> {{
    /// Its variant, with its fields.
    #[inline]
    pub fn kind(self) -> {name} {{
        let cell = self.cell;
        match cell.variant() {{
{arms}            _ => unreachable!(\"a node has a variant of its type\"),
        }}
    }}
}}
"
            ),
        ]
    }

    /// The call of the macro that declares the types of node.
    fn nodes(&self) -> String {
        let mut methods = Namespace::new(Case::Snake, &[]);
        let line = |(kind, node): (UserTypeId, &String)| {
            let rule = &self.module.compiled.grammar().rules[self.schema.kinds[kind].1];
            let doc = string(&format!("A node of {}.", doc_code(&rule.written)));
            format!("    {kind} {node} {} {doc}\n", methods.name(&format!("visit_{node}")))
        };
        format!("nodes! {{\n{}}}\n", self.nodes.entries().map(line).collect::<String>())
    }

    /// The variants again, for the code that prints and walks any node.
    fn table(&self) -> String {
        let row = |(variant, (name, labels)): (&Variant, &(String, Vec<String>))| {
            let fields: Vec<_> = (labels.iter().zip(&variant.fields))
                .map(|(label, field)| format!("({}, {})", string(label), form(&field.1, "Form")))
                .collect();
            let (kind, name, fields) = (variant.kind, string(name), fields.join(", "));
            format!("        Variant {{ kind: {kind}, name: {name}, fields: &[{fields}] }},\n")
        };
        let rows: String = self.schema.variants.iter().zip(self.variants.iter()).map(row).collect();
        format!(
            "/// The variants of the typed tree.\n#[rustfmt::skip]\n#[allow(unused_imports)]\n\
             static AST_VARIANTS: &[runtime::Variant] = {{\n    \
             use self::runtime::{{ValueForm as Form, Variant}};\n    &[\n{rows}    ]\n}};\n"
        )
    }

    fn rust(&self, kind: &Type) -> String {
        match kind {
            Type::Text if self.module.features.hold("bytes") => "&'t [u8]".to_owned(),
            Type::Text => "&'t str".to_owned(),
            Type::User(id) => format!("{}<'t>", self.nodes[*id]),
            Type::Option(inner) => format!("Option<{}>", self.rust(inner)),
            Type::Vec(inner) => format!("Vec<{}>", self.rust(inner)),
            Type::Tuple(parts) => tuple(parts.iter().map(|part| self.rust(part)).collect()),
        }
    }

    /// An expression for the value that `cell` holds.
    fn read(&self, kind: &Type, cell: &str) -> String {
        match kind {
            Type::Text => format!("{cell}.text()"),
            Type::User(id) if cell == "cell" => format!("{} {{ cell }}", self.nodes[*id]),
            Type::User(id) => format!("{} {{ cell: {cell} }}", self.nodes[*id]),
            Type::Option(inner) => {
                format!("{cell}.optional().map(|cell| {})", self.read(inner, "cell"))
            }
            Type::Vec(inner) => format!("{cell}.list(|cell| {})", self.read(inner, "cell")),
            Type::Tuple(parts) => {
                let read = |(index, part)| self.read(part, &format!("{cell}.part({index})"));
                tuple(parts.iter().enumerate().map(read).collect())
            }
        }
    }
}

/// The type as a `runtime::ValueForm`, which goes by `path`.
fn form(kind: &Type, path: &str) -> String {
    match kind {
        Type::Text => format!("{path}::Text"),
        Type::User(_) => format!("{path}::Node"),
        Type::Option(inner) => format!("{path}::Optional(&{})", form(inner, path)),
        Type::Vec(inner) => format!("{path}::List(&{})", form(inner, path)),
        Type::Tuple(parts) => {
            let parts: Vec<_> = parts.iter().map(|part| form(part, path)).collect();
            format!("{path}::Tuple(&[{}])", parts.join(", "))
        }
    }
}

fn tuple(parts: Vec<String>) -> String {
    match parts.len() {
        0..=MAX_TUPLE => crate::emit::values::tuple(parts),
        _ => tuple(parts.chunks(MAX_TUPLE).map(|chunk| tuple(chunk.to_vec())).collect()),
    }
}
