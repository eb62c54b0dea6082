use super::entry::TableEntry;

pub const TABLE: &[TableEntry] = &[];
