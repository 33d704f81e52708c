//! What slicers say in a 3MF project about the parts of an object, and the solid that those make.

use std::collections::HashMap;
use std::ops::Range;

use roxmltree::Node;

use super::graph::Triangles;
use crate::algebra::Signed;
use crate::io::bytes::{text, xml};
use crate::io::error::Fault;
use crate::io::read::content::Skipped;
use crate::model::{Model, Shape};
use crate::solid::{Boolean, Expression};

/// The parts of a package that PrusaSlicer, and Bambu Studio or Orca, keep their settings in.
pub(super) const SETTINGS: [&str; 2] = ["metadata/slic3r_pe_model.config", "metadata/model_settings.config"];

/// Cura marks an object that is no material by one of these.
const CURA_MODIFIERS: [&str; 4] = ["anti_overhang_mesh", "infill_mesh", "cutting_mesh", "support_mesh"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Adds,
    Subtracts,
    /// A modifier, or a blocker or an enforcer of supports.
    None,
}

/// Which part of an object is meant.
pub(super) enum Selection {
    Triangles(Range<usize>),
    /// The component that is the object with this id.
    Component(String),
}

pub(super) type Selections = Vec<(Selection, Effect)>;

/// By the id of each object that has a part which is not plain material: all its parts, in order.
pub(super) fn portions(settings: &str) -> Result<HashMap<String, Selections>, Fault> {
    let document = xml::parse(settings)?;
    let mut all = HashMap::new();
    for object in document.root_element().children().filter(|node| node.has_tag_name("object")) {
        let parts = object.children().filter(|node| node.has_tag_name("volume") || node.has_tag_name("part"));
        let parts: Selections = parts.map(portion).collect::<Result<_, _>>()?;
        if parts.iter().any(|(_, effect)| *effect != Effect::Adds) {
            all.insert(object.attribute("id").unwrap_or_default().trim().to_owned(), parts);
        }
    }
    Ok(all)
}

fn portion(node: Node<'_, '_>) -> Result<(Selection, Effect), Fault> {
    let setting = |key: &str| node.children().find(|it| it.attribute("key") == Some(key))?.attribute("value");
    let effect = match node.attribute("subtype").or(setting("volume_type")).or(setting("part_type")) {
        Some("ModelPart" | "normal_part") => Effect::Adds,
        Some("NegativeVolume" | "negative_part") => Effect::Subtracts,
        None if setting("modifier") != Some("1") => Effect::Adds,
        _ => Effect::None,
    };
    let number = |name: &str| text::whole(&mut node.attribute(name).into_iter(), "a triangle of a volume");
    let portion = match node.has_attribute("firstid") {
        true => Selection::Triangles(number("firstid")?..number("lastid")?.saturating_add(1)),
        false => Selection::Component(node.attribute("id").unwrap_or_default().trim().to_owned()),
    };
    Ok((portion, effect))
}

pub(super) fn is_a_modifier_of_cura(object: Node<'_, '_>) -> bool {
    let groups = object.children().filter(|node| node.tag_name().name() == "metadatagroup");
    groups.flat_map(|group| group.children()).any(|setting| {
        let name = setting.attribute("name").and_then(|name| name.strip_prefix("cura:"));
        name.is_some_and(|name| CURA_MODIFIERS.contains(&name))
            && setting.text().is_some_and(|value| value.trim().eq_ignore_ascii_case("true"))
    })
}

/// The material of some parts. As in a slicer, a negative one cuts those before it; or all, if there are none before it.
pub(super) fn material(
    mut parts: Vec<(Triangles, Effect)>,
    skipped: &mut Skipped,
) -> Result<Triangles, Fault> {
    let modifiers = parts.extract_if(.., |(_, effect)| *effect == Effect::None).count();
    skipped.note("modifiers, and blockers and enforcers of supports", modifiers);
    let Some(first) = parts.iter().position(|(_, effect)| *effect == Effect::Adds) else {
        return Ok(Triangles::default());
    };
    parts.rotate_left(first);
    if parts.iter().all(|(_, effect)| *effect == Effect::Adds) {
        return Ok(Triangles::joined(parts.into_iter().map(|(mesh, _)| mesh)));
    }
    let mut model = Model::<3>::new();
    let mut expression: Option<Expression> = None;
    for (mesh, effect) in parts {
        let part = model.add(Shape::new(mesh.vertices, mesh.corners)?);
        expression = Some(
            expression
                .map_or(part.into(), |all| if effect == Effect::Adds { all | part } else { all - part }),
        );
    }
    let Some(expression) = expression else { return Ok(Triangles::default()) };
    let result = Boolean::<3, Signed>::new(&model, expression)?;
    skipped.note("parts that enclose nothing", result.empty_operands().len());
    Ok(Triangles::of_used(result.arrangement().vertices(), result.solid().triangles()))
}
