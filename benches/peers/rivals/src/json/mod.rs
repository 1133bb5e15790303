mod descent;

generated!(Json, "json", json);
lalrpop!(value_ascent, "json");

pub fn entries() -> Vec<Entry> {
    let mut entries = generated();
    entries.extend(traces!(Hand, descent::Parser));
    entries
}
