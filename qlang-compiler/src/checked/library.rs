//! Keeps the names of a built-in library apart from those of the model.
//!
//! The operator `add` of the library `Decimal` is called `Decimal.add`, which no model can write.

use foldhash::HashMap;
use rewrite_core::Span;

use super::{Identity, Operator, OperatorId, SortId, Vocabulary};

/// The model's own names, set aside while a library is declared.
pub struct Outside {
    sorts: HashMap<String, SortId>,
    operators: HashMap<String, OperatorId>,
    /// The numbers of sorts and of operators that there were.
    counts: (usize, usize),
}

impl Vocabulary {
    /// Hides the model's names, and shows those of the libraries that this one `uses` instead.
    pub fn open_library(&mut self, uses: &[&str]) -> Outside {
        self.versions.push(Identity::new());
        let short = |name: &str| {
            let (library, short) = name.split_once('.')?;
            uses.contains(&library).then(|| short.to_owned())
        };
        let operators =
            self.operators().filter_map(|(id, it)| Some((short(&it.name)?, id))).collect();
        let built_in = self.sorts().filter(|(_, sort)| sort.span.is_none());
        let sorts =
            built_in.map(|(id, it)| (short(&it.name).unwrap_or(it.name.clone()), id)).collect();
        Outside {
            sorts: std::mem::replace(&mut self.sort_names, sorts),
            operators: std::mem::replace(&mut self.operator_names, operators),
            counts: (self.sorts.len(), self.operators.len()),
        }
    }

    /// Brings the model's names back. A sort that has the library's own name stays visible, unless
    /// the model has one of that name.
    pub fn close_library(&mut self, outside: Outside, library: &str, at: Span) {
        (self.sort_names, self.operator_names) = (outside.sorts, outside.operators);
        let operators: Vec<_> = self.operators().map(|(id, _)| id).skip(outside.counts.1).collect();
        for id in operators {
            (self[id].name, self[id].span) = (format!("{library}.{}", self[id].name), at);
            self.operator_names.insert(self[id].name.clone(), id);
        }
        let sorts: Vec<_> = self.sorts().map(|(id, _)| id).skip(outside.counts.0).collect();
        for id in sorts {
            let sort = &mut self.sorts[id.index()];
            if sort.name != library {
                sort.name = format!("{library}.{}", sort.name);
            }
            sort.span = None;
            self.sort_names.entry(sort.name.clone()).or_insert(id);
        }
    }

    /// A fact with one column of this sort, to hold the value of an expression.
    pub fn holder(&mut self, sort: SortId, span: Span) -> OperatorId {
        let name = format!("{}:value", self[sort].name);
        self.operator_named(&name).unwrap_or_else(|| {
            self.versions.push(Identity::new());
            let holder = Operator::constructor(name, span, vec![sort], SortId::FACT);
            self.add_operator(Operator { column_names: vec![Some("value".into())], ..holder })
        })
    }

    /// Frees the name of a library's sort, for the model to declare its own.
    pub fn hide_sort(&mut self, name: &str) {
        self.sort_names.remove(name);
    }

    /// The built-in sort `Date` and its constructor, whose argument is a day as `"2024-03-01"`.
    pub fn dates(&self) -> Option<(SortId, OperatorId)> {
        self.operator_named("Date.date").map(|date| (self[date].range, date))
    }
}
