//! Pictures: SVG for the plane, and a page of HTML for up to four dimensions.

mod colour;
mod html;
mod packed;
mod page;
mod scene;
mod svg;

pub(super) use html::write_html;
pub(super) use scene::Scene;
pub(super) use svg::write_svg;
