//! What there is to draw of a search, and its source for Graphviz.

use std::collections::{BTreeMap, BTreeSet};

use qlang::{Ending, Fact, Facts, Graph, GraphState, Subject};

/// A state shows this many of its facts, and this many characters of each.
const MOST_LINES: usize = 24;
const LONGEST_LINE: usize = 80;

const RENAMING: &str = "(renamed)";

/// What there is to draw, whatever the format.
pub struct Picture {
    pub nodes: Vec<Node>,
    /// The actions that lead from one node to another.
    pub arrows: BTreeMap<(usize, usize), Vec<String>>,
    /// A line for each mark that the picture has.
    pub legend: Vec<String>,
}

pub struct Node {
    pub lines: Vec<String>,
    marks: Vec<Mark>,
}

/// What a box shows of its state besides the facts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Initial,
    Goal,
    Violation,
    End,
    Deadlock,
    Outside,
    Open,
}

/// How a box is drawn. SVG and Graphviz know the colours by the same names.
pub enum Look {
    Thick,
    Dashed,
    Border(&'static str),
    Fill(&'static str),
}

impl Picture {
    /// The facts that every state has would only be in the way, unless there is just one state.
    pub fn new(graph: &Graph) -> Self {
        let is_alone = graph.states.len() == 1;
        let node = |state| Node::new(state, if is_alone { &graph.shared } else { &state.facts });
        let nodes: Vec<_> = graph.states.iter().map(node).collect();
        let mut arrows = BTreeMap::<_, Vec<_>>::new();
        for step in &graph.transitions {
            let label = if step.is_renaming {
                format!("{} {RENAMING}", step.action)
            } else {
                step.action.clone()
            };
            arrows.entry((step.from, step.to)).or_default().push(label);
        }
        let marks: BTreeSet<_> = nodes.iter().flat_map(|node| &node.marks).collect();
        let mut legend: Vec<_> = marks.iter().map(|mark| mark.style().1.into()).collect();
        if graph.transitions.iter().any(|step| step.is_renaming) {
            legend.push(format!("{RENAMING}: the step leads to a renaming of that state"));
        }
        Self { nodes, arrows, legend }
    }

    pub fn to_dot(&self) -> String {
        let label =
            |lines: &[String]| lines.iter().map(|line| dot_text(line) + "\\l").collect::<String>();
        let mut dot = String::from("digraph states {\n  node [shape=box, fontname=monospace];\n");
        dot += &format!(
            "  fontname=monospace; labeljust=l; label=\"Legend\\l{}\";\n",
            label(&self.legend)
        );
        for (number, node) in self.nodes.iter().enumerate() {
            let style = node.looks().map(|look| match look {
                Look::Thick => ", penwidth=3".into(),
                Look::Dashed => ", style=dashed".into(),
                Look::Border(colour) => format!(", color={colour}"),
                Look::Fill(colour) => format!(", style=filled, fillcolor={colour}"),
            });
            dot += &format!(
                "  s{number} [label=\"{}\"{}];\n",
                label(&node.lines),
                style.collect::<String>()
            );
        }
        for ((from, to), actions) in &self.arrows {
            dot += &format!("  s{from} -> s{to} [label=\"{}\"];\n", dot_text(&actions.join(", ")));
        }
        dot + "}\n"
    }
}

impl Node {
    fn new(state: &GraphState, facts: &Facts) -> Self {
        let mut lines = lines(facts);
        for subject in &state.shows {
            lines.push(format!("[{subject} {}]", subject.verb()));
        }
        let ending = state.ending.as_ref().map(|ending| match ending {
            Ending::Final(name) => (Mark::End, Some(format!("[final {name}]"))),
            Ending::Outside(name) => (Mark::Outside, Some(format!("[outside constraint {name}]"))),
            _ => (Mark::Deadlock, None),
        });
        let (ending, line) = ending.unzip();
        lines.extend(line.flatten());
        // A box has one border, and a violation matters more than a goal.
        let is_violation = state.shows.iter().any(|it| matches!(it, Subject::Invariant(_)));
        let border =
            state.shows.first().map(|_| if is_violation { Mark::Violation } else { Mark::Goal });
        let marks = [
            state.is_initial.then_some(Mark::Initial),
            border,
            ending,
            state.is_open.then_some(Mark::Open),
        ];
        Self { lines, marks: marks.into_iter().flatten().collect() }
    }

    pub fn looks(&self) -> impl Iterator<Item = Look> {
        self.marks.iter().map(|mark| mark.style().0)
    }
}

impl Mark {
    /// Its look, and its line in the legend.
    fn style(self) -> (Look, &'static str) {
        match self {
            Self::Initial => (Look::Thick, "thick border: an initial state"),
            Self::Goal => (Look::Border("blue"), "blue border: a goal is reached"),
            Self::Violation => (Look::Border("red"), "red border: an invariant is violated"),
            Self::End => (Look::Fill("palegreen"), "green box: a proper end"),
            Self::Deadlock => (Look::Fill("mistyrose"), "red box: a deadlock"),
            Self::Outside => {
                (Look::Fill("lightgray"), "grey box: outside a constraint, so not expanded")
            }
            Self::Open => (Look::Dashed, "dashed border: the search did not follow all its steps"),
        }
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
