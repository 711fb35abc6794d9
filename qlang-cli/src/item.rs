//! The conditions, queries and actions of a model.

use std::fmt;
use std::sync::Arc;

use qlang_compiler::{ItemKind, Program};

use crate::diagnostic::{Diagnostic, Location};
use crate::error::Error;
use crate::model::Model;
use crate::stack::{Nested, on_large_stack};

/// A condition, a query or an action of any [`ItemKind`], with its model. A clone is cheap.
#[derive(Clone)]
pub struct Item {
    model: Model,
    definition: Definition,
}

#[derive(Clone)]
enum Definition {
    /// Its position among the items of the model.
    Declared(usize),
    Expression(Arc<Nested<qlang_compiler::Item>>, Vec<Diagnostic>),
}

impl Model {
    /// The items, in the order of the source.
    pub fn items(&self) -> impl Iterator<Item = Item> {
        (0..self.checked().items().len()).map(|position| self.item_at(position))
    }

    /// The item of this name.
    pub fn item(&self, name: &str) -> Result<Item, Error> {
        let item = self.checked().item(name);
        let usage = |error| Error::Usage { diagnostic: Diagnostic::new(error, self.own_sources()) };
        let name = item.map_err(usage)?.name();
        let position = self.checked().items().iter().position(|item| item.name() == name);
        Ok(self.item_at(position.expect("the model has just found it")))
    }

    /// Checks a text as a condition, a query, an action or a value, whichever it is. It may use
    /// the declarations and the items of the model, and does not become a step of its process.
    pub fn expression(&self, text: &str) -> Result<Item, Error> {
        on_large_stack(|| {
            let (mut checked, mut sources) = (self.checked().clone(), self.own_sources().clone());
            let known = checked.warnings().len();
            let item = checked.check_expression(sources.add("<expression>", text.into()));
            let model = self.extended(checked, sources);
            let item = Arc::new(Nested::new(item.map_err(|error| model.compiler_error(error))?));
            let warnings = Diagnostic::all(&model.checked().warnings()[known..], &model.sources());
            Ok(Item { model, definition: Definition::Expression(item, warnings) })
        })
    }

    fn item_at(&self, position: usize) -> Item {
        Item { model: self.clone(), definition: Definition::Declared(position) }
    }
}

impl Item {
    /// The name that it was declared with. An expression is called `it`.
    pub fn name(&self) -> &str {
        self.checked().name()
    }

    /// The keyword that it was declared with.
    pub fn kind(&self) -> ItemKind {
        self.checked().kind()
    }

    /// Whether it can change a database: an action, a helper or the setup.
    pub fn can_write(&self) -> bool {
        matches!(self.kind(), ItemKind::Action | ItemKind::Helper | ItemKind::Setup)
    }

    /// Where its name is declared.
    pub fn location(&self) -> Location {
        Location::of(self.checked().span(), self.model.own_sources())
    }

    /// The warnings about an expression. Those about a declared item are the model's.
    pub fn warnings(&self) -> &[Diagnostic] {
        match &self.definition {
            Definition::Declared(_) => &[],
            Definition::Expression(_, warnings) => warnings,
        }
    }

    /// The model that it runs in. That of an expression also knows the values that the expression
    /// names, such as `Order#9`, and so never draws them as fresh.
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn checked(&self) -> &qlang_compiler::Item {
        match &self.definition {
            Definition::Declared(position) => &self.model.checked().items()[*position],
            Definition::Expression(item, _) => item,
        }
    }

    pub(crate) fn program(&self) -> Result<Program<'static>, Error> {
        let program = Program::item(self.model.checked(), self.checked());
        program.map(Program::into_owned).map_err(|error| self.model.compiler_error(error))
    }
}

impl fmt::Debug for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind(), self.name())
    }
}
