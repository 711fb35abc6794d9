//! The result of a search or a simulation: as text, as JSON, as a web page and as a picture.

mod drawing;
mod html;
mod markup;
mod page;
mod picture;
mod svg;
mod tables;

pub use self::drawing::Drawing;
pub use self::html::to_html;
pub use self::page::{Page, endings};
