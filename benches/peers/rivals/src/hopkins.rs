#[path = "../../../common/hopkins_by_hand.rs"]
mod by_hand;

generated!(Hopkins, "hopkins", hopkins);

pub fn entries() -> Vec<Entry> {
    let mut entries = generated();
    entries.extend(traces!(Hand, by_hand::Parser::default()));
    entries
}
