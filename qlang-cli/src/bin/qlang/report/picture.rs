//! What there is to draw of a search, and its source for Graphviz.

use std::collections::BTreeMap;

use qlang::{Fact, Facts, Graph};

/// A state shows this many of its facts, and this many characters of each.
const MOST_LINES: usize = 24;
const LONGEST_LINE: usize = 80;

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

impl Picture {
    /// The facts that every state has would only be in the way, unless there is just one state.
    pub fn new(graph: &Graph) -> Self {
        let mut nodes = Vec::new();
        for state in &graph.states {
            let facts = if graph.states.len() == 1 { &graph.shared } else { &state.facts };
            let kind = if state.is_open { NodeKind::Open } else { NodeKind::Deadlock };
            nodes.push(Node { lines: lines(facts), kind });
        }
        let mut arrows = BTreeMap::<_, Vec<_>>::new();
        for step in &graph.transitions {
            if nodes[step.from].kind == NodeKind::Deadlock {
                nodes[step.from].kind = NodeKind::Plain;
            }
            arrows.entry((step.from, step.to)).or_default().push(step.action.clone());
        }
        Self { nodes, arrows }
    }

    pub fn to_dot(&self) -> String {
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

fn lines(facts: &Facts) -> Vec<String> {
    let line = |(fact, copies): (&Fact, u64)| {
        let mut line = if copies > 1 { format!("{copies} * {fact}") } else { fact.to_string() };
        if let Some((end, _)) = line.char_indices().nth(LONGEST_LINE) {
            line.replace_range(end.., "…");
        }
        line
    };
    let mut facts = facts.distinct();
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
