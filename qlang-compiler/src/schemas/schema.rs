//! The names of the rule schemas.

use rewrite_core::{Expr, Rule};

macro_rules! schemas {
    ($($schema:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Schema {
            $($schema,)*
        }

        /// The name of every rule schema: those of conditions, queries, actions, and the process.
        pub const SCHEMAS: &[&str] = &[$($name,)*];
    };
}

schemas! {
    False "false",
    Bool "bool",
    NotUnf "not-unf",
    NotFld "not-fld",
    OrUnf "or-unf",
    OrFldT "or-fld-t",
    OrFldF "or-fld-f",
    ExistsInit "exists-init",
    ExistsUnf "exists-unf",
    ExistsFldT "exists-fld-t",
    ExistsFldF "exists-fld-f",
    ExistsEnd "exists-end",
    Sat "sat",
    Fact "fact",
    Empty "empty",
    UnionUnf "union-unf",
    CondUnf "cond-unf",
    CondFldT "cond-fld-t",
    CondFldF "cond-fld-f",
    FromInit "from-init",
    FromUnf "from-unf",
    FromEnd "from-end",
    Ans "ans",
    Collapse "collapse",
    Ok "ok",
    UnionFldOk "union-fld-ok",
    UnionFldEmpty "union-fld-empty",
    FromFldOk "from-fld-ok",
    FromFldEmpty "from-fld-empty",
    DmlOk "dml-ok",
    DmlEmpty "dml-empty",
    New "new",
    Fail "fail",
}

/// A rule, with the schema that it is an instance of.
pub struct Instance {
    pub schema: Schema,
    pub rule: Rule,
}

impl Schema {
    pub fn name(self) -> &'static str {
        SCHEMAS[self as usize]
    }

    /// Whether its rules pick a match or an action. All others have one result.
    #[cfg(feature = "maude")]
    pub fn is_choice(self) -> bool {
        matches!(self, Self::ExistsUnf | Self::FromUnf | Self::New | Self::Fail)
    }

    /// The instance `lhs → rhs`.
    pub fn rule(self, lhs: Expr, rhs: Expr) -> Instance {
        Instance { schema: self, rule: Rule::new(self.name(), lhs, rhs) }
    }
}

impl Instance {
    pub fn when(self, condition: Expr) -> Self {
        Self { rule: self.rule.when(condition), ..self }
    }
}
