//! A user's own SQLite, for the tests that store actions in it.

use super::Desk;
use crate::support::Run;

/// A database, and the facts that a model declares for it.
pub struct Store(pub Desk);

impl Store {
    pub fn new(facts: &str, tables: &str) -> Self {
        let desk = Desk::new(facts);
        desk.sql("s.db", tables);
        Self(desk)
    }

    pub fn run(&self, action: &str) -> Run {
        self.0.run(&format!("eval m.qlang -e '{action}; ok' --db s.db --write"))
    }

    #[track_caller]
    pub fn stores(&self, action: &str) -> &Self {
        assert_eq!(self.run(action).exits(0).stderr, "");
        self
    }

    #[track_caller]
    pub fn warns(&self, action: &str, warning: &str) -> &Self {
        self.run(action).exits(0).complains(warning);
        self
    }

    #[track_caller]
    pub fn refuses(&self, action: &str, cause: &str) -> &Self {
        let bytes = || std::fs::read(self.0.path("s.db")).unwrap();
        let before = bytes();
        assert_eq!(self.run(action).exits(2).complains(cause).stdout, "");
        assert!(bytes() == before);
        self
    }

    /// The rows, sorted and as SQL writes them: `1,'a' 2,NULL`.
    #[track_caller]
    pub fn has(&self, table: &str, rows: &str) -> &Self {
        let columns =
            format!("SELECT 'quote([' || name || '])' FROM pragma_table_xinfo('{table}')");
        let cells = self.0.select("s.db", &columns).join(" || ',' || ");
        let found = self.0.select("s.db", &format!("SELECT {cells} FROM {table} ORDER BY 1"));
        assert_eq!(found.join(" "), rows);
        self
    }
}
