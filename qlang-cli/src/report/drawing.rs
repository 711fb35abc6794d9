//! The graph of a search's states, as DOT or SVG.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use qlang_compiler::{Diagnostic, Fact};
use rewrite_core::{Graph, SearchReport};

use super::svg;
use crate::failure::Failure;
use crate::output::count;
use crate::process::Process;
use crate::save;

/// A state shows this many of its facts, and this many characters of each.
const MOST_LINES: usize = 24;
const LONGEST_LINE: usize = 80;

pub struct Drawing<'a> {
    path: &'a Path,
    is_svg: bool,
}

/// What there is to draw, whatever the format. The first node is the initial state.
pub struct Picture {
    pub nodes: Vec<Node>,
    /// The actions that lead from one node to another.
    pub arrows: BTreeMap<(usize, usize), Vec<String>>,
}

pub struct Node {
    pub lines: Vec<String>,
    pub kind: NodeKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NodeKind {
    Plain,
    Deadlock,
    /// The search did not follow all its steps.
    Open,
}

impl<'a> Drawing<'a> {
    pub fn to(path: &'a Path) -> Result<Self, Diagnostic> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if !["svg", "dot", "gv"].iter().any(|&known| extension == known) {
            let message =
                format!("cannot tell the format of the graph from the name {}", path.display());
            return Err(Diagnostic::without_span(message).with_hint("end it in .dot or .svg"));
        }
        Ok(Self { path, is_svg: extension == "svg" })
    }

    pub fn most_states(&self) -> usize {
        if self.is_svg { 100 } else { 10_000 }
    }

    pub fn write(&self, process: &Process, report: &SearchReport) -> Result<(), Failure> {
        let Some(graph) = &report.graph else {
            return Err(self.too_large(report.states, "state", self.most_states()));
        };
        let picture = Picture::new(process, graph)?;
        if self.is_svg && picture.arrows.len() > svg::MOST_ARROWS {
            return Err(self.too_large(picture.arrows.len(), "arrow", svg::MOST_ARROWS));
        }
        save::text(self.path, &if self.is_svg { svg::draw(&picture) } else { picture.to_dot() })
    }

    fn too_large(&self, size: usize, noun: &str, limit: usize) -> Failure {
        let [size, limit] = [size, limit].map(|number| count(number as u64, noun));
        let message = format!(
            "{} was not written: the graph is too large to draw, with {size} where the limit is {limit}",
            self.path.display()
        );
        let other = if self.is_svg { ", or write a .dot file for Graphviz" } else { "" };
        Diagnostic::without_span(message)
            .with_hint(format!("use --depth or a smaller database{other}"))
            .into()
    }
}

impl Picture {
    /// Facts that every state has would only be in the way, so they are left out.
    fn new(process: &Process, graph: &Graph) -> Result<Self, Failure> {
        let mut states = Vec::new();
        for state in &graph.states {
            states.push(process.state(state)?.facts());
        }
        let key = |fact: Fact| (fact.term().to_term(), fact.copies());
        let mut holders: HashMap<_, _> = states[0].iter().map(|fact| (key(fact), 0)).collect();
        for fact in states.iter().flat_map(|facts| facts.iter()) {
            holders.entry(key(fact)).and_modify(|holders| *holders += 1);
        }
        let varies =
            |fact: &Fact| states.len() == 1 || holders.get(&key(*fact)) != Some(&states.len());
        let node = |lines| Node { lines, kind: NodeKind::Deadlock };
        let mut nodes: Vec<_> =
            states.iter().map(|facts| node(lines(facts.iter().filter(varies)))).collect();
        let mut arrows = BTreeMap::<_, Vec<_>>::new();
        for transition in &graph.transitions {
            nodes[transition.from].kind = NodeKind::Plain;
            arrows
                .entry((transition.from, transition.to))
                .or_default()
                .push(process.action(transition.rule).into());
        }
        graph.open.iter().for_each(|&state| nodes[state].kind = NodeKind::Open);
        Ok(Self { nodes, arrows })
    }

    fn to_dot(&self) -> String {
        let mut dot = String::from("digraph states {\n  node [shape=box, fontname=monospace];\n");
        for (number, node) in self.nodes.iter().enumerate() {
            let label: String = node.lines.iter().map(|line| dot_text(line) + "\\l").collect();
            let start = if number == 0 { ", penwidth=3" } else { "" };
            let style = match node.kind {
                NodeKind::Plain => "",
                NodeKind::Deadlock => ", style=filled, fillcolor=mistyrose",
                NodeKind::Open => ", style=dashed",
            };
            dot += &format!("  s{number} [label=\"{label}\"{start}{style}];\n");
        }
        for ((from, to), actions) in &self.arrows {
            dot += &format!("  s{from} -> s{to} [label=\"{}\"];\n", dot_text(&actions.join(", ")));
        }
        dot + "}\n"
    }
}

fn lines<'a>(mut facts: impl Iterator<Item = Fact<'a>>) -> Vec<String> {
    let line = |fact: Fact| {
        let mut line = if fact.copies() > 1 {
            format!("{} * {fact}", fact.copies())
        } else {
            fact.to_string()
        };
        if let Some((end, _)) = line.char_indices().nth(LONGEST_LINE) {
            line.replace_range(end.., "…");
        }
        line
    };
    let mut lines: Vec<_> = facts.by_ref().take(MOST_LINES).map(line).collect();
    lines.extend(
        Some(facts.count()).filter(|&more| more > 0).map(|more| format!("… and {more} more")),
    );
    lines
}

/// Graphviz reads backslash escapes and HTML entities in a quoted label.
fn dot_text(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
