mod descent;

use serde::Deserialize;

generated!(Json, "json", json);
lalrpop!(tree_table, "json");
lalrpop!(tree_ascent, "json");

pub fn entries() -> Vec<Entry> {
    let mut entries = generated();
    entries.extend(traces!(Hand, descent::Parser));
    entries.push(tree!(LalrpopTable, tree_table, Tree::Json));
    entries.push(tree!(LalrpopAscent, tree_ascent, Tree::Json));
    entries.push(Entry::new(WORKLOAD, Mode::Tree, Peer::SerdeJson, |sentences| {
        builder(sentences, with_serde_json)
    }));
    entries
}

fn with_serde_json(text: &str) -> Option<Tree<'_>> {
    let mut reader = serde_json::Deserializer::from_str(text);
    reader.disable_recursion_limit();
    let value = Deserialize::deserialize(&mut reader).ok()?;
    reader.end().ok().map(|()| Tree::Json(value))
}
