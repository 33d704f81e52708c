//! Pictures: SVG for the plane, and a page of HTML for the plane or space.

mod colour;
mod html;
mod scene;
mod svg;

pub(super) use html::write_html;
pub(super) use scene::Scene;
pub(super) use svg::write_svg;
