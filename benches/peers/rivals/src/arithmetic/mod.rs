mod descent;
mod ll_table;

generated!(Arithmetic, "arithmetic", arithmetic);
lalrpop!(tree_table, "arithmetic");
lalrpop!(tree_ascent, "arithmetic");

pub fn entries() -> Vec<Entry> {
    let mut entries = generated();
    entries.extend(traces!(LlTable, ll_table::Parser::default()));
    entries.extend(traces!(Hand, descent::Parser));
    entries.push(tree!(LalrpopTable, tree_table, Tree::Arithmetic));
    entries.push(tree!(LalrpopAscent, tree_ascent, Tree::Arithmetic));
    entries
}
