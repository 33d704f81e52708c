//! The attributes of an element: lengths, transforms and viewports.

use nalgebra::{Affine2, Matrix3, Vector2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, ViewBox};

use crate::io::bytes::text;
use crate::io::error::Fault;

/// An element, and the size of the viewport that it is in.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub(super) node: Node<'a, 'a>,
    pub(super) viewport: Vector2<f64>,
}

/// What a percentage is of.
#[derive(Clone, Copy)]
pub(super) enum Reference {
    Side(usize),
    Diagonal,
}

/// In any namespace, and in either case.
pub(super) fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    let is_plain = |namespace: &str| namespace == "http://www.w3.org/1999/xlink";
    let mut attributes = node.attributes().filter(|attribute| attribute.namespace().is_none_or(is_plain));
    attributes
        .find(|attribute| attribute.name().eq_ignore_ascii_case(name))
        .map(|attribute| attribute.value())
}

/// In lower case; empty if it belongs to another vocabulary than SVG.
pub(super) fn name(node: Node<'_, '_>) -> String {
    let is_svg = node
        .tag_name()
        .namespace()
        .is_none_or(|namespace| namespace.eq_ignore_ascii_case("http://www.w3.org/2000/svg"));
    if is_svg { node.tag_name().name().to_ascii_lowercase() } else { String::new() }
}

pub(super) fn affine(scale: Vector2<f64>, shift: Vector2<f64>) -> Affine2<f64> {
    Affine2::from_matrix_unchecked(Matrix3::new_nonuniform_scaling(&scale).append_translation(&shift))
}

impl<'a> Element<'a> {
    pub(super) fn name(&self) -> String {
        name(self.node)
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&'a str> {
        attribute(self.node, name)
    }

    fn parsed<T: std::str::FromStr>(&self, name: &str) -> Result<Option<T>, Fault> {
        let value = self.attribute(name).map(str::trim).filter(|value| !["", "auto"].contains(value));
        value
            .map(|value| {
                value
                    .parse()
                    .map_err(|_| Fault::content(format!("its {name}, {}, is malformed", text::quote(value))))
            })
            .transpose()
    }

    /// In user units, of which 96 make an inch and 16 an em.
    pub(super) fn length(&self, name: &str, reference: Reference) -> Result<Option<f64>, Fault> {
        let unit = |unit: LengthUnit| match (unit, reference) {
            (LengthUnit::None | LengthUnit::Px, _) => 1.0,
            (LengthUnit::Em | LengthUnit::Pc, _) => 16.0,
            (LengthUnit::Ex, _) => 8.0,
            (LengthUnit::In, _) => 96.0,
            (LengthUnit::Cm, _) => 96.0 / 2.54,
            (LengthUnit::Mm, _) => 96.0 / 25.4,
            (LengthUnit::Pt, _) => 96.0 / 72.0,
            (LengthUnit::Percent, Reference::Side(axis)) => self.viewport[axis] / 100.0,
            (LengthUnit::Percent, Reference::Diagonal) => self.viewport.norm() / 2f64.sqrt() / 100.0,
        };
        Ok(self.parsed::<Length>(name)?.map(|length| length.number * unit(length.unit)))
    }

    /// A horizontal and a vertical length.
    pub(super) fn pair(&self, [x, y]: [&str; 2]) -> Result<[Option<f64>; 2], Fault> {
        Ok([self.length(x, Reference::Side(0))?, self.length(y, Reference::Side(1))?])
    }

    /// Its `x` and `y`.
    pub(super) fn offset(&self) -> Result<Vector2<f64>, Fault> {
        Ok(self.pair(["x", "y"])?.map(|value| value.unwrap_or(0.0)).into())
    }

    pub(super) fn transform(&self) -> Result<Affine2<f64>, Fault> {
        let is_none = self.attribute("transform").is_some_and(|value| value.trim() == "none");
        let Transform { a, b, c, d, e, f } =
            if is_none { None } else { self.parsed("transform")? }.unwrap_or_default();
        Ok(Affine2::from_matrix_unchecked(Matrix3::new(a, c, e, b, d, f, 0.0, 0.0, 1.0)))
    }

    /// The size of the whole drawing in its own units. Its size on a page may be in any unit of CSS.
    pub(super) fn outermost_view(&self) -> Result<Vector2<f64>, Fault> {
        let side = |name: &str, axis: usize| {
            self.length(name, Reference::Side(axis)).ok().flatten().unwrap_or(self.viewport[axis])
        };
        let view = self.parsed::<ViewBox>("viewBox")?;
        Ok(view.map_or_else(
            || Vector2::new(side("width", 0), side("height", 1)),
            |view| Vector2::new(view.w, view.h),
        ))
    }

    /// For an `svg` or a `symbol`: the map from its own units to those round it, and its size in its own.
    /// `given` is the width and height that a `use` gives it.
    pub(super) fn view(&self, given: [Option<f64>; 2]) -> Result<(Affine2<f64>, Vector2<f64>), Fault> {
        let own = self.pair(["width", "height"])?;
        let size = Vector2::from_fn(|axis, _| given[axis].or(own[axis]).unwrap_or(self.viewport[axis]));
        let Some(ViewBox { x, y, w, h }) = self.parsed("viewBox")? else {
            return Ok((affine(Vector2::repeat(1.0), self.offset()?), size));
        };
        let AspectRatio { align, slice, .. } = self.parsed("preserveAspectRatio")?.unwrap_or_default();
        let inner = Vector2::new(w, h);
        let stretch = size.component_div(&inner);
        let scale = if align == Align::None {
            stretch
        } else {
            Vector2::repeat(if slice { stretch.max() } else { stretch.min() })
        };
        let across = match align {
            Align::None | Align::XMinYMin | Align::XMinYMid | Align::XMinYMax => 0.0,
            Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
            Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
        };
        let down = match align {
            Align::None | Align::XMinYMin | Align::XMidYMin | Align::XMaxYMin => 0.0,
            Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
            Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
        };
        let spare = (size - inner.component_mul(&scale)).component_mul(&Vector2::new(across, down));
        Ok((affine(scale, self.offset()? + spare - Vector2::new(x, y).component_mul(&scale)), inner))
    }
}
