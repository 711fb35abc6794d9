//! The names of the rule schemas.

use rewrite_core::{Condition, Expr, Rule};

macro_rules! schemas {
    ($($schema:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Schema {
            $($schema,)*
        }

        /// The name of every rule schema: the paper's for conditions, queries, actions and the
        /// process, and then, from `let` on, those of our extensions.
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
    Let "let",
    IfUnf "if-unf",
    IfFldT "if-fld-t",
    IfFldF "if-fld-f",
    CondElse "cond-else",
    EachInit "each-init",
    EachUnf "each-unf",
    AnsSet "ans-set",
    DmlOkSet "dml-ok-set",
    SetupOk "setup-ok",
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
    pub fn is_choice(self) -> bool {
        matches!(self, Self::ExistsUnf | Self::FromUnf | Self::EachUnf | Self::New | Self::Fail)
    }

    pub fn is_extension(self) -> bool {
        self as usize >= Self::Let as usize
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

    /// Adds the conditions that the ranges and the `where` of a pattern make.
    pub fn given(mut self, conditions: &[Condition]) -> Self {
        self.rule.conditions.extend_from_slice(conditions);
        self
    }
}
