//! The attributes of an element: lengths, transforms and viewports.

use nalgebra::{Affine2, Matrix2, Matrix3, Vector2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Transform, ViewBox};

use super::css::{functions, split};
use super::names::{attribute, name};
use super::style::Style;
use crate::io::bytes::text;
use crate::io::error::Fault;

/// An element, and the size of the viewport that it is in.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub(super) node: Node<'a, 'a>,
    pub(super) viewport: Vector2<f64>,
    pub(super) style: &'a Style,
    /// The size of its font, and of the root's.
    pub(super) fonts: [f64; 2],
}

/// What a percentage is of.
#[derive(Clone, Copy)]
pub(super) enum Reference {
    Side(usize),
    Diagonal,
    Font,
}

/// A unit of CSS is so many millimetres.
pub(super) const PIXEL: f64 = 25.4 / 96.0;

/// The size of a font that is not given.
pub(super) const MEDIUM: f64 = 16.0;

pub(super) fn affine(scale: Vector2<f64>, shift: Vector2<f64>) -> Affine2<f64> {
    Affine2::from_matrix_unchecked(Matrix3::new_nonuniform_scaling(&scale).append_translation(&shift))
}

impl<'a> Element<'a> {
    pub(super) fn name(&self) -> String {
        name(self.node)
    }

    /// Or the property of that name, which comes first.
    pub(super) fn attribute(&self, name: &str) -> Option<&'a str> {
        // How large the whole is on a web page says nothing of the drawing.
        let is_styled = self.node.parent_element().is_some() && (self.name() != "g" || name == "transform");
        self.style.get(name).filter(|_| is_styled).or_else(|| attribute(self.node, name))
    }

    fn parsed<T: std::str::FromStr>(&self, name: &str) -> Result<Option<T>, Fault> {
        let value = self.attribute(name).map(str::trim).filter(|value| !["", "auto"].contains(value));
        value.map(|value| value.parse().map_err(|_| malformed(name, value))).transpose()
    }

    /// In user units, of which 96 make an inch.
    pub(super) fn length(&self, name: &str, reference: Reference) -> Result<Option<f64>, Fault> {
        let value = self.attribute(name).map(str::trim).filter(|value| !["", "auto"].contains(value));
        value.map(|value| self.measure(value, reference).ok_or_else(|| malformed(name, value))).transpose()
    }

    /// A number and a unit; or a sum of those, each perhaps times or over a number, in `calc()`.
    fn measure(&self, value: &str, reference: Reference) -> Option<f64> {
        if let Some(sum) = value
            .strip_prefix("calc(")
            .and_then(|rest| rest.strip_suffix(')'))
            .filter(|sum| !sum.contains('('))
        {
            let factor = |factor: &str| self.measure(factor.trim(), reference);
            let quotient = |term: &str| term.split('/').map(factor).reduce(|a, b| Some(a? / b?))?;
            return sum
                .replace(" - ", " + -1 * ")
                .split(" + ")
                .map(|term| term.split('*').map(quotient).product::<Option<f64>>())
                .sum();
        }
        let number = value.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
        let unit = match (value[number.len()..].to_ascii_lowercase().as_str(), reference) {
            ("" | "px", _) => 1.0,
            ("em", _) => self.fonts[0],
            ("ex" | "ch", _) => self.fonts[0] / 2.0,
            ("rem", _) => self.fonts[1],
            ("in", _) => 96.0,
            ("cm", _) => 96.0 / 2.54,
            ("mm", _) => 96.0 / 25.4,
            ("q", _) => 24.0 / 25.4,
            ("pt", _) => 96.0 / 72.0,
            ("pc", _) => 16.0,
            ("%", Reference::Side(axis)) => self.viewport[axis] / 100.0,
            ("%", Reference::Diagonal) => self.viewport.norm() / 2f64.sqrt() / 100.0,
            ("%", Reference::Font) => self.fonts[0] / 100.0,
            _ => return None,
        };
        Some(number.parse::<f64>().ok()? * unit)
    }

    /// The size of its font, while it still has that of its parent.
    pub(super) fn font(&self) -> f64 {
        const NAMED: [(&str, f64); 7] = [
            ("xx-small", 0.6),
            ("x-small", 0.75),
            ("small", 8.0 / 9.0),
            ("medium", 1.0),
            ("large", 1.2),
            ("x-large", 1.5),
            ("xx-large", 2.0),
        ];
        let size = |word: &str| match word {
            "larger" => Some(self.fonts[0] * 1.2),
            "smaller" => Some(self.fonts[0] / 1.2),
            _ => NAMED
                .iter()
                .find(|(name, _)| *name == word)
                .map(|(_, share)| share * MEDIUM)
                .or_else(|| self.measure(word, Reference::Font)),
        };
        // In the short form, a bare number is a weight.
        let mut short = self
            .style
            .get("font")
            .unwrap_or_default()
            .split([' ', '/'])
            .filter(|word| word.parse::<f64>().is_err());
        self.style.get("font-size").and_then(size).or_else(|| short.find_map(size)).unwrap_or(self.fonts[0])
    }

    /// A horizontal and a vertical length.
    pub(super) fn pair(&self, [x, y]: [&str; 2]) -> Result<[Option<f64>; 2], Fault> {
        Ok([self.length(x, Reference::Side(0))?, self.length(y, Reference::Side(1))?])
    }

    /// Its `x` and `y`.
    pub(super) fn offset(&self) -> Result<Vector2<f64>, Fault> {
        Ok(self.pair(["x", "y"])?.map(|value| value.unwrap_or(0.0)).into())
    }

    /// About its origin, or else about `usual`.
    pub(super) fn transform(&self, usual: Vector2<f64>) -> Result<Affine2<f64>, Fault> {
        let mut matrix = Matrix3::identity();
        for property in
            ["translate", "rotate", "scale"].into_iter().filter(|property| self.style.has(property))
        {
            let value = self.style.get(property).unwrap_or_default();
            matrix *= self.function(property, value).ok_or_else(|| malformed(property, value))?;
        }
        match (self.style.get("transform"), attribute(self.node, "transform").map(str::trim)) {
            (Some("none"), _) | (None, None | Some("" | "none")) => {}
            (None, Some(value)) if let Ok(Transform { a, b, c, d, e, f }) = value.parse() => {
                matrix *= Matrix3::new(a, c, e, b, d, f, 0.0, 0.0, 1.0)
            }
            (Some(value), _) | (_, Some(value)) => {
                let each = functions(value)
                    .map(|call| call.and_then(|(name, arguments)| self.function(&name, arguments)));
                matrix *=
                    each.product::<Option<Matrix3<f64>>>().ok_or_else(|| malformed("transform", value))?;
            }
        }
        if matrix != Matrix3::identity() {
            let origin = self.style.get("transform-origin").map_or(Ok(usual), |value| {
                self.origin(value).ok_or_else(|| malformed("transform-origin", value))
            })?;
            matrix = matrix.prepend_translation(&-origin).append_translation(&origin);
        }
        Ok(Affine2::from_matrix_unchecked(matrix))
    }

    /// One function of a transform in CSS, which has units.
    fn function(&self, name: &str, arguments: &str) -> Option<Matrix3<f64>> {
        let words = Vec::from_iter(split(arguments, ", "));
        let length = |i: usize, axis: usize| {
            words.get(i).map_or(Some(0.0), |word| self.measure(word, Reference::Side(axis)))
        };
        let number = |word: &&str| {
            word.strip_suffix('%').map_or(word.parse().ok(), |share| Some(share.parse::<f64>().ok()? / 100.0))
        };
        let angle = |i: usize| {
            words.get(i).map_or(Some(0.0), |word| {
                word.parse::<svgtypes::Angle>().ok().map(|angle| angle.to_degrees().to_radians())
            })
        };
        let linear = |matrix: Matrix2<f64>| Some(matrix.to_homogeneous());
        match name {
            "translate" | "translate3d" | "translatex" => {
                Some(Matrix3::new_translation(&Vector2::new(length(0, 0)?, length(1, 1)?)))
            }
            "translatey" => Some(Matrix3::new_translation(&Vector2::new(0.0, length(0, 1)?))),
            "translatez" => Some(Matrix3::identity()),
            "scale" | "scale3d" => linear(Matrix2::new(
                number(words.first()?)?,
                0.0,
                0.0,
                number(words.get(1).or(words.first())?)?,
            )),
            "scalex" => linear(Matrix2::new(number(words.first()?)?, 0.0, 0.0, 1.0)),
            "scaley" => linear(Matrix2::new(1.0, 0.0, 0.0, number(words.first()?)?)),
            "rotate" | "rotatez" if words.len() == 1 => Some(Matrix3::new_rotation(angle(0)?)),
            "skew" | "skewx" => linear(Matrix2::new(1.0, angle(0)?.tan(), angle(1)?.tan(), 1.0)),
            "skewy" => linear(Matrix2::new(1.0, 0.0, angle(0)?.tan(), 1.0)),
            "matrix" => {
                let [a, b, c, d, e, f] = words.iter().map(number).collect::<Option<Vec<_>>>()?[..] else {
                    return None;
                };
                Some(Matrix3::new(a, c, e, b, d, f, 0.0, 0.0, 1.0))
            }
            _ => None,
        }
    }

    fn origin(&self, value: &str) -> Option<Vector2<f64>> {
        let mut words = Vec::from_iter(split(value, " ").chain(["center"]));
        if ["top", "bottom"].contains(&words[0])
            || words.get(1).is_some_and(|word| ["left", "right"].contains(word))
        {
            words.swap(0, 1);
        }
        let place = |axis: usize| match *words.get(axis)? {
            "left" | "top" => Some(0.0),
            "center" => Some(self.viewport[axis] / 2.0),
            "right" | "bottom" => Some(self.viewport[axis]),
            word => self.measure(word, Reference::Side(axis)),
        };
        Some(Vector2::new(place(0)?, place(1)?))
    }

    /// Whether a reader of English, with no extensions, is to draw it.
    pub(super) fn is_wanted(node: Node<'_, '_>) -> bool {
        let is_english = |tag: &str| {
            tag.trim().split('-').next().is_some_and(|language| language.eq_ignore_ascii_case("en"))
        };
        attribute(node, "requiredExtensions").is_none()
            && attribute(node, "systemLanguage").is_none_or(|tags| tags.split(',').any(is_english))
    }

    /// For the outermost element: its page in its own units, if it has one, and the length of a unit, if that is stated.
    pub(super) fn page(&self) -> Result<(Option<[f64; 4]>, Option<f64>), Fault> {
        let side = |name: &str| {
            let is_absolute = self
                .attribute(name)
                .is_some_and(|value| !value.trim_end().ends_with('%') && !value.contains("em"));
            self.length(name, Reference::Diagonal).ok().flatten().filter(|&side| is_absolute && side > 0.0)
        };
        Ok(match (self.parsed::<ViewBox>("viewBox")?, [side("width"), side("height")]) {
            (Some(ViewBox { x, y, w, h }), [width, height]) => {
                let scale = [width.map(|width| width / w), height.map(|height| height / h)]
                    .into_iter()
                    .flatten()
                    .reduce(f64::min);
                (Some([x, y, w, h]), scale.map(|scale| scale * PIXEL))
            }
            (None, [Some(width), Some(height)]) => (Some([0.0, 0.0, width, height]), Some(PIXEL)),
            (None, _) => (None, None),
        })
    }

    /// For an `svg` or a `symbol`: its width and height in the units round it. `given` are those of a `use`.
    pub(super) fn size(&self, given: [Option<f64>; 2]) -> Result<Vector2<f64>, Fault> {
        let own = self.pair(["width", "height"])?;
        Ok(Vector2::from_fn(|axis, _| given[axis].or(own[axis]).unwrap_or(self.viewport[axis])))
    }

    /// At that size: the map from its own units to those round it, and its size in its own.
    pub(super) fn view(&self, size: Vector2<f64>) -> Result<(Affine2<f64>, Vector2<f64>), Fault> {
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

fn malformed(name: &str, value: &str) -> Fault {
    Fault::content(format!("its {name}, {}, is malformed", text::quote(value)))
}
