mod descent;
mod ll_table;

generated!(Arithmetic, "arithmetic", arithmetic);

pub fn entries() -> Vec<Entry> {
    let mut entries = generated();
    entries.extend(traces!(LlTable, ll_table::Parser::default()));
    entries.extend(traces!(Hand, descent::Parser));
    entries
}
