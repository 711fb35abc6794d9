//! A picture as SVG. `layout` places the boxes and the arrows, and a [`Canvas`] writes them.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use unicode_width::UnicodeWidthStr;

use super::markup::escape;
use super::picture::{Look, Picture};

/// With more, the layout takes long and cannot be read.
pub const MOST_ARROWS: usize = 300;
const CHARACTER: Point = Point { x: 7.3, y: 15.0 };
const MARGIN: f64 = 10.0;

#[derive(Default)]
struct Canvas {
    shapes: String,
    /// Drawn last, so that no arrow crosses them out.
    texts: String,
    width: f64,
    height: f64,
}

pub fn draw(picture: &Picture) -> String {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let mut handles = Vec::new();
    for node in &picture.nodes {
        let text = node.lines.join("\n");
        let size = text_size(&text).add(Point::splat(2.0 * MARGIN));
        let style = node.looks().map(|look| match look {
            Look::Thick => " stroke-width=\"3\"".into(),
            Look::Dashed => " stroke-dasharray=\"5\"".into(),
            Look::Border(colour) => format!(" stroke=\"{colour}\""),
            Look::Fill(colour) => format!(" fill=\"{colour}\""),
        });
        let is_filled = node.looks().any(|look| matches!(look, Look::Fill(_)));
        let style: String = style.chain((!is_filled).then(|| " fill=\"white\"".into())).collect();
        let (shape, look) = (ShapeKind::new_box(&text), StyleAttr::simple());
        let element =
            Element::create_with_properties(shape, look, Orientation::LeftToRight, size, style);
        handles.push(graph.add_node(element));
    }
    for (&(from, to), actions) in &picture.arrows {
        let mut arrow = Arrow::simple(&actions.join("\n"));
        // `layout` takes each character of a label to be as wide as the font is high, so a small
        // size gives about the right width.
        arrow.look.font_size = 9;
        graph.add_edge(arrow, handles[from], handles[to]);
    }
    let mut canvas = Canvas::default();
    graph.do_it(false, false, false, &mut canvas);
    let legend = format!("Legend\n{}", picture.legend.join("\n"));
    let corner = Point::new(MARGIN, canvas.height + MARGIN);
    canvas.draw_text(corner.add(text_size(&legend).scale(0.5)), &legend, &StyleAttr::simple());
    let Canvas { shapes, texts, width, height } = canvas;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}">
<marker id="head" markerWidth="10" markerHeight="8" refX="10" refY="4" orient="auto-start-reverse"><path d="M0 0L10 4L0 8z" fill="dimgray"/></marker>
<rect width="100%" height="100%" fill="white"/>
<g stroke="dimgray" fill="none">
{shapes}</g>
<g font-family="monospace" font-size="12" style="white-space: pre">
{texts}</g>
</svg>
"#
    )
}

fn text_size(text: &str) -> Point {
    let longest = text.lines().map(UnicodeWidthStr::width).max().unwrap_or(0);
    Point::new(longest as f64 * CHARACTER.x, text.lines().count() as f64 * CHARACTER.y)
}

impl Canvas {
    fn reach(&mut self, corner: Point) {
        self.width = self.width.max(corner.x + MARGIN);
        self.height = self.height.max(corner.y + MARGIN);
    }

    fn point(&mut self, point: Point) -> String {
        self.reach(point);
        format!("{:.0},{:.0}", point.x, point.y)
    }
}

impl RenderBackend for Canvas {
    fn draw_rect(
        &mut self,
        at: Point,
        size: Point,
        _: &StyleAttr,
        style: Option<String>,
        _: Option<ClipHandle>,
    ) {
        self.reach(at.add(size));
        let (Point { x, y }, style) = (at, style.unwrap_or_default());
        self.shapes += &format!(
            "<rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"{:.0}\" height=\"{:.0}\" rx=\"4\"{style}/>\n",
            size.x, size.y
        );
    }

    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        let half = text_size(text).scale(0.5);
        self.reach(centre.add(half));
        let Point { x, y: top } = centre.sub(half);
        for (index, line) in text.lines().enumerate() {
            let y = top + (index as f64 + 0.75) * CHARACTER.y;
            self.texts += &format!("<text x=\"{x:.0}\" y=\"{y:.0}\">{}</text>\n", escape(line));
        }
    }

    /// `path` is a Bézier curve. Its first pair is a point and then its control point, and each
    /// later pair a control point and then its point.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (back, forth): (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut curve = String::new();
        for (index, &(a, b)) in path.iter().enumerate() {
            let (a, b) = (self.point(a), self.point(b));
            curve += &match index {
                0 => format!("M{a} C{b}"),
                1 => format!(" {a} {b}"),
                _ => format!(" S{a} {b}"),
            };
        }
        let back = if back { " marker-start=\"url(#head)\"" } else { "" };
        let forth = if forth { " marker-end=\"url(#head)\"" } else { "" };
        self.shapes += &format!("<path d=\"{curve}\"{back}{forth}/>\n");
    }

    // The rest is for shapes that a picture does not have.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
