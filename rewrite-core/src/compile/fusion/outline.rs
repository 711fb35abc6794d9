//! A quick test that rules out most left sides before they are compared with a term.

use crate::Op;
use crate::compile::analysis::Analysis;
use crate::compile::dag::Node;
use crate::store::Theory;

const MAX_DEPTH: u32 = 3;
/// A path is encoded as a number in base `MAX_ARITY + 1`, with one digit for each argument
/// position.
const MAX_ARITY: usize = 15;

/// The free operators near the top of a pattern, by their paths.
///
/// A list stands for its last element, since a list of one element is that element.
pub(super) struct Outline(Vec<(usize, Op)>);

impl Outline {
    pub fn of(root: Node, analysis: Analysis) -> Outline {
        let (mut places, mut pending) = (Vec::new(), vec![(root, 0, 0)]);
        while let Some((node, path, depth)) = pending.pop() {
            let (Some(op), args) = (analysis.dag.op(node), analysis.dag.args(node)) else {
                continue;
            };
            match (analysis.store.theory(op), args.last()) {
                (Theory::List, Some(&last)) if analysis.is_element(last, op) => {
                    pending.push((last, path, depth))
                }
                (Theory::Free, _) if !analysis.builds_numbers(op) => {
                    places.push((path, op));
                    let below = args.iter().take(if depth < MAX_DEPTH { MAX_ARITY } else { 0 });
                    pending.extend(
                        (1..)
                            .zip(below)
                            .map(|(digit, &arg)| (arg, path * (MAX_ARITY + 1) + digit, depth + 1)),
                    );
                }
                _ => {}
            }
        }
        Outline(places)
    }

    /// Whether the two have different operators at one place, so that no term matches both.
    pub fn clashes_with(&self, other: &Outline) -> bool {
        self.0.iter().any(|&(path, op)| other.0.iter().any(|&(at, own)| at == path && own != op))
    }
}
