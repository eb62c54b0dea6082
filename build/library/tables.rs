//! Writing the index as Rust source. `database/library/index.rs` in `src/` defines the types of its rows.

use super::module::Module;

pub struct Index {
    /// Static arrays, whose rows refer to `text` and to each other by offsets.
    pub tables: String,
    pub text: String,
}

impl Index {
    /// Adds a piece to the text, and gives the expression that stands for it.
    fn piece(&mut self, piece: &str) -> String {
        let start = self.text.len();
        self.text += piece;
        format!("Text({start}, {})", self.text.len())
    }

    fn table(&mut self, name: &str, row_type: &str, rows: &[String]) {
        self.tables += &format!("static {name}: [{row_type}; {}] = [\n", rows.len());
        for fields in rows {
            self.tables += &format!("    {row_type} {{ {fields} }},\n");
        }
        self.tables += "];\n";
    }

    fn add_predicates(&mut self, modules: &[Module]) {
        let mut predicates = Vec::new();
        for (number, module) in modules.iter().enumerate() {
            predicates.extend(module.predicates.iter().map(|(indicator, predicate)| (indicator, number, predicate)));
        }
        predicates.sort_by_key(|&(indicator, module, _)| (indicator, module));
        // The names lie together, so that a search among them touches few pages of memory.
        let names: Vec<_> = predicates.iter().map(|(indicator, ..)| self.piece(&indicator.name)).collect();
        let mut rows = Vec::new();
        for (name, (indicator, module, predicate)) in names.iter().zip(predicates) {
            let (arity, is_exported, is_dynamic) = (indicator.arity, predicate.is_exported, predicate.is_dynamic);
            let is_global = is_exported && !modules[module].needs_import();
            let (modes, clauses) = (self.piece(&predicate.modes), self.piece(&predicate.clauses));
            rows.push(format!(
                "name: {name}, arity: {arity}, module: {module}, is_exported: {is_exported}, is_global: {is_global}, \
                 is_dynamic: {is_dynamic}, modes: {modes}, clauses: {clauses}"
            ));
        }
        self.table("DEFINITIONS", "Definition", &rows);
    }

    fn add_modules(&mut self, modules: &[Module]) {
        let (mut rows, mut entries, mut usages) = (Vec::new(), Vec::new(), Vec::new());
        for module in modules {
            let first_entry = entries.len();
            for entry in &module.entries {
                let first_usage = usages.len();
                for usage in &entry.usages {
                    let (name, text) = (self.piece(&usage.indicator.name), self.piece(&usage.text));
                    usages.push(format!("name: {name}, text: {text}"));
                }
                entries.push(format!("usages: {first_usage}..{}, text: {}", usages.len(), self.piece(&entry.text)));
            }
            let library = module.library.as_deref().unwrap_or_default();
            let [name, library, title, operators] =
                [&module.name, library, &module.title, &module.operators].map(|piece| self.piece(piece));
            rows.push(format!(
                "name: {name}, library: {library}, title: {title}, operators: {operators}, entries: {first_entry}..{}",
                entries.len()
            ));
        }
        self.table("MODULES", "Module", &rows);
        self.table("ENTRIES", "Entry", &entries);
        self.table("USAGES", "Usage", &usages);
    }
}

pub fn write(mut modules: Vec<Module>) -> Index {
    modules.sort_by(|left, right| left.name.cmp(&right.name));
    let mut index = Index { tables: String::new(), text: String::new() };
    index.add_predicates(&modules);
    index.add_modules(&modules);
    index
}
