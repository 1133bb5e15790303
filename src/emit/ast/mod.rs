//! The typed tree of `--with ast`.

mod schema;
mod sink;
mod types;
mod variants;

use crate::emit::Module;
use schema::Schema;

pub(crate) fn items(module: &Module) -> Vec<String> {
    let schema = Schema::new(module.compiled.grammar(), &module.names);
    let mut items = types::items(module, &schema);
    items.extend(sink::items(module, &schema));
    items
}
