//! The graph of a search's states, as DOT or SVG.

use std::path::Path;

use qlang::internal::count;
use qlang::{SearchReport, files};

use super::picture::Picture;
use super::svg;
use crate::failure::Failure;

pub struct Drawing<'a> {
    path: &'a Path,
    is_svg: bool,
}

impl<'a> Drawing<'a> {
    pub fn to(path: &'a Path) -> Result<Self, Failure> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if !["svg", "dot", "gv"].iter().any(|&known| extension == known) {
            let message =
                format!("cannot tell the format of the graph from the name {}", path.display());
            return Err(Failure::advising(message, "end it in .dot or .svg"));
        }
        Ok(Self { path, is_svg: extension == "svg" })
    }

    pub fn most_states(&self) -> usize {
        if self.is_svg { 100 } else { 10_000 }
    }

    pub fn write(&self, report: &SearchReport) -> Result<(), Failure> {
        let Some(graph) = &report.graph else {
            return Err(self.too_large(report.states, "state", self.most_states()));
        };
        let picture = Picture::new(graph);
        if self.is_svg && picture.arrows.len() > svg::MOST_ARROWS {
            return Err(self.too_large(picture.arrows.len(), "arrow", svg::MOST_ARROWS));
        }
        let text = if self.is_svg { svg::draw(&picture) } else { picture.to_dot() };
        Ok(files::save_text(self.path, &text)?)
    }

    fn too_large(&self, size: usize, noun: &str, limit: usize) -> Failure {
        let [size, limit] = [size, limit].map(|number| count(number as u64, noun));
        let message = format!(
            "{} was not written: the graph is too large to draw, with {size} where the limit is {limit}",
            self.path.display()
        );
        let other = if self.is_svg { ", or write a .dot file for Graphviz" } else { "" };
        Failure::advising(message, format!("use --depth or a smaller database{other}"))
    }
}
