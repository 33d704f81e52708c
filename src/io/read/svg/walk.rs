//! The shapes that a drawing shows, through its groups, viewports and `use` elements.

use std::collections::HashMap;
use std::rc::Rc;

use nalgebra::{Affine2, Vector2};
use roxmltree::{Document, Node, NodeId};

use super::clip::Window;
use super::curve::{Position, Subpath};
use super::element::{Element, MEDIUM, affine};
use super::names::{attribute, name};
use super::shapes::subpaths;
use super::style::{Sheet, Style};
use crate::io::error::Fault;
use crate::io::read::content::Skipped;
use crate::model::World;

const MAX_DEPTH: usize = 128;

/// The most text that the elements may have, in bytes, with each `use` written out. A large file may
/// have twice its own size.
const MAX_UNFOLDED: usize = 1 << 27;

/// A fault, and the element to blame.
pub(super) type Blamed<'a> = (Fault, Node<'a, 'a>);

/// A shape, in the units of the drawing.
pub(super) struct Figure<'a> {
    pub(super) node: Node<'a, 'a>,
    pub(super) name: Option<&'a str>,
    pub(super) subpaths: Vec<Subpath>,
    pub(super) is_even_odd: bool,
    /// Whether it has a fill or a stroke that can be seen.
    pub(super) is_painted: bool,
    pub(super) windows: Rc<[Window]>,
}

/// What an element takes from those round it.
#[derive(Clone)]
struct Context<'a> {
    transform: Affine2<f64>,
    viewport: Vector2<f64>,
    windows: Rc<[Window]>,
    style: Rc<Style>,
    fonts: [f64; 2],
    /// The `use` that it is the direct target of, with the width and the height that that gives.
    user: Option<(Node<'a, 'a>, [Option<f64>; 2])>,
}

struct Walk<'a> {
    ids: HashMap<&'a str, Node<'a, 'a>>,
    sheet: Sheet,
    world: World,
    figures: Vec<Figure<'a>>,
    skipped: Skipped,
}

pub(super) fn figures<'a>(
    document: &'a Document<'a>,
) -> Result<(Vec<Figure<'a>>, Skipped, World), Blamed<'a>> {
    let root = document.root_element();
    if name(root) != "svg" {
        return Err((
            Fault::content(format!("it is XML, but its root is <{}> and not <svg>", root.tag_name().name())),
            root,
        ));
    }
    // Of two with one id, the first counts.
    let ids = document.descendants().rev().filter_map(|node| Some((attribute(node, "id")?, node))).collect();
    let mut skipped = Skipped::default();
    let mut walk = Walk {
        ids,
        sheet: Sheet::new(document, &mut skipped),
        world: World::default(),
        figures: Vec::new(),
        skipped,
    };
    let [_, bytes] = walk.size(root, 0, &mut HashMap::new())?;
    if bytes > MAX_UNFOLDED.max(2 * document.input_text().len()) {
        return Err((
            Fault::content(format!("its <use> elements repeat over {} MiB of it", MAX_UNFOLDED >> 20)),
            root,
        ));
    }
    // The size that a browser gives a drawing that has none.
    let viewport = Vector2::new(300.0, 150.0);
    let fonts = [MEDIUM; 2];
    walk.visit(
        root,
        &Context {
            transform: Affine2::identity(),
            viewport,
            windows: Rc::default(),
            style: Rc::default(),
            fonts,
            user: None,
        },
    )?;
    Ok((walk.figures, walk.skipped, walk.world))
}

impl<'a> Walk<'a> {
    /// What is drawn in the place of an element.
    fn content(&self, node: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
        let mut children = node.children().filter(|&child| !name(child).is_empty());
        match name(node).as_str() {
            "svg" | "g" | "a" | "symbol" => children.collect(),
            "switch" => Vec::from_iter(children.find(|&child| {
                Element::is_wanted(child)
                    && !["foreignobject", "title", "desc", "metadata", "defs", "style"]
                        .contains(&name(child).as_str())
            })),
            "use" => Vec::from_iter(
                attribute(node, "href")
                    .and_then(|link| self.ids.get(link.trim().strip_prefix('#')?))
                    .copied(),
            ),
            _ => Vec::new(),
        }
    }

    /// The depth and the bytes of an element with each `use` written out, without doing so.
    fn size(
        &self,
        node: Node<'a, 'a>,
        depth: usize,
        known: &mut HashMap<NodeId, [usize; 2]>,
    ) -> Result<[usize; 2], Blamed<'a>> {
        let too_deep = || {
            (
                Fault::content(format!(
                    "elements are nested over {MAX_DEPTH} deep, or a <use> leads back to itself"
                )),
                node,
            )
        };
        match known.get(&node.id()) {
            Some(&size) if depth + size[0] <= MAX_DEPTH => return Ok(size),
            None if depth < MAX_DEPTH => {}
            _ => return Err(too_deep()),
        }
        let mut size =
            [1, 16 + node.attributes().map(|attribute| attribute.value().len() + 4).sum::<usize>()];
        size[1] += node.children().count();
        for child in self.content(node) {
            let [height, bytes] = self.size(child, depth + 1, known)?;
            size = [size[0].max(height + 1), size[1].saturating_add(bytes)];
        }
        known.insert(node.id(), size);
        Ok(size)
    }

    fn visit(&mut self, node: Node<'a, 'a>, outer: &Context<'a>) -> Result<(), Blamed<'a>> {
        let blame = |fault: Fault| (Fault::content(format!("<{}>: {fault}", node.tag_name().name())), node);
        let Some(inner) = self.enter(node, outer).map_err(blame)? else { return Ok(()) };
        self.content(node).into_iter().try_for_each(|child| self.visit(child, &inner))
    }

    /// Takes in one element. Returns the context of its content, if that is drawn.
    fn enter(&mut self, node: Node<'a, 'a>, outer: &Context<'a>) -> Result<Option<Context<'a>>, Fault> {
        let kind = name(node);
        let style = self.sheet.style(node, &outer.style)?;
        let mut element = Element { node, viewport: outer.viewport, style: &style, fonts: outer.fonts };
        let is_the_root = node.parent_element().is_none();
        element.fonts = [element.font(), if is_the_root { element.font() } else { outer.fonts[1] }];
        let mut inner = Context { style: style.clone(), fonts: element.fonts, user: None, ..outer.clone() };
        let is_empty = self.content(node).is_empty();
        let mut skip = |what: &'static str| {
            self.skipped.note(what, 1);
            Ok(None)
        };
        match kind.as_str() {
            "symbol" if outer.user.is_none() => return Ok(None),
            "text" | "flowroot" => return skip("texts"),
            "image" | "foreignobject" => return skip("images and foreign objects"),
            _ if (style.is("display", "none") && kind != "symbol")
                || style.is_zero("opacity")
                || !Element::is_wanted(node) =>
            {
                return skip("hidden elements");
            }
            "use" if is_empty => return skip("<use> elements with no target in the file"),
            "svg" if is_the_root => {
                (self.world.page, self.world.millimetres) = element.page()?;
                let [x, y, width, height] =
                    self.world.page.unwrap_or([0.0, 0.0, outer.viewport.x, outer.viewport.y]);
                inner.viewport = Vector2::new(width, height);
                inner.transform = Element { viewport: inner.viewport, ..element }
                    .transform(Vector2::new(x, y) + inner.viewport / 2.0)?;
            }
            _ => inner.transform *= element.transform(Vector2::zeros())?,
        }
        match kind.as_str() {
            "svg" | "symbol" if !is_the_root => {
                let size = element.size(outer.user.map_or([None; 2], |(_, given)| given))?;
                if !style.is("overflow", "visible") && !style.is("overflow", "auto") {
                    let place = inner.transform * affine(size, element.offset()?);
                    let window = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
                        .map(|corner| place * Position::from(corner));
                    inner.windows = inner.windows.iter().copied().chain([window]).collect();
                }
                if size.min() <= 0.0 {
                    return skip("shapes of no size");
                }
                let (view, viewport) = element.view(size)?;
                inner.transform *= view;
                inner.viewport = viewport;
            }
            "use" => {
                inner.transform *= affine(Vector2::repeat(1.0), element.offset()?);
                inner.user = Some((node, element.pair(["width", "height"])?));
            }
            _ => {}
        }
        self.skipped.note("clips and masks", usize::from(style.has("clip-path") || style.has("mask")));
        self.skipped.note("filters", usize::from(style.has("filter")));
        self.skipped.note(
            "the property transform-box",
            usize::from(style.has("transform-box") && !style.is("transform-box", "view-box")),
        );
        self.skipped.note(
            "animations",
            node.children()
                .filter(|&child| name(child).starts_with("animate") || name(child) == "set")
                .count(),
        );

        let Some(subpaths) = subpaths(element)? else { return Ok(Some(inner)) };
        let name = outer.user.and_then(|(user, _)| attribute(user, "id")).or(attribute(node, "id"));
        self.add(node, name, subpaths, inner);
        Ok(None)
    }

    fn add(
        &mut self,
        node: Node<'a, 'a>,
        name: Option<&'a str>,
        mut subpaths: Vec<Subpath>,
        context: Context<'a>,
    ) {
        let Context { transform, windows, style, .. } = context;
        if style.is("visibility", "hidden") || style.is("visibility", "collapse") {
            return self.skipped.note("hidden elements", 1);
        } else if subpaths.is_empty() {
            return self.skipped.note("shapes of no size", 1);
        }
        self.skipped.note(
            "markers",
            usize::from(
                ["marker", "marker-start", "marker-mid", "marker-end"].iter().any(|name| style.has(name)),
            ),
        );
        let is_filled = style.paints("fill");
        for subpath in &mut subpaths {
            if is_filled && !subpath.is_a_segment() {
                subpath.close();
            }
            subpath.transform(&transform);
        }
        let is_painted = is_filled || style.paints("stroke");
        self.figures.push(Figure {
            node,
            name,
            subpaths,
            is_even_odd: style.is("fill-rule", "evenodd"),
            is_painted,
            windows,
        });
    }
}
