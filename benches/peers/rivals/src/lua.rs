generated!(Lua, "lua", lua);

pub fn entries() -> Vec<Entry> {
    generated()
}
