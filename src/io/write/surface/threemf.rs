//! 3MF out: an item of the build for each object, in the unit of the input.

use std::io::{BufWriter, Result, Seek, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Surfaces;
use crate::io::marks::UNITS_OF_3MF;
use crate::io::write::escape::escape;
use crate::io::write::rows::write_rows;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

const TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;

const RELATIONS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;

const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";

/// With more triangles the model may pass 4 GiB, and needs a kind of ZIP that not all programs read.
const MANY_TRIANGLES: usize = 1 << 23;

pub(in crate::io::write) fn write<const D: usize>(
    out: impl Write + Seek,
    surfaces: &Surfaces<'_, D>,
) -> Result<()> {
    let mut zip = ZipWriter::new(out);
    let options = SimpleFileOptions::default();
    for (name, text) in [("[Content_Types].xml", TYPES), ("_rels/.rels", RELATIONS)] {
        zip.start_file(name, options)?;
        writeln!(zip, "{DECLARATION}\n{text}")?;
    }
    zip.start_file("3D/3dmodel.model", options.large_file(surfaces.triangle_count() > MANY_TRIANGLES))?;
    write_model(&mut BufWriter::new(&mut zip), surfaces)?;
    zip.finish()?;
    Ok(())
}

fn write_model<const D: usize>(out: &mut dyn Write, surfaces: &Surfaces<'_, D>) -> Result<()> {
    let unit =
        surfaces.subject.world(|world| UNITS_OF_3MF.iter().find(|unit| Some(unit.1) == world.millimetres));
    let unit = unit.map_or("millimeter", |unit| unit.0);
    writeln!(out, "{DECLARATION}\n<model unit=\"{unit}\" xmlns=\"{CORE}\">\n<resources>")?;
    let legend = surfaces.subject.legend();
    let objects = Vec::from_iter(surfaces.objects.iter().filter(|object| object.faces.len() > 0));
    write_rows(out, objects.len(), &|out, i| {
        let object = objects[i];
        let (vertices, triangles) = surfaces.manifold(object);
        let kind = if object.is_closed { "model" } else { "surface" };
        let labels =
            object.cell.map(|cell| legend.label_texts(cell).join(", ")).filter(|all| !all.is_empty());
        let name =
            labels.map_or_else(|| object.name.clone(), |labels| format!("{} in {labels}", object.name));
        writeln!(
            out,
            "<object id=\"{}\" type=\"{kind}\" name=\"{}\"><mesh><vertices>",
            i + 1,
            escape(&name)
        )?;
        write_rows(out, vertices.len(), &|out, vertex| {
            let [x, y, z] = vertices[vertex];
            writeln!(out, "<vertex x=\"{x:?}\" y=\"{y:?}\" z=\"{z:?}\"/>")
        })?;
        writeln!(out, "</vertices><triangles>")?;
        triangles
            .iter()
            .try_for_each(|[a, b, c]| writeln!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"/>"))?;
        writeln!(out, "</triangles></mesh></object>")
    })?;
    writeln!(out, "</resources>\n<build>")?;
    (1..=objects.len()).try_for_each(|id| writeln!(out, "<item objectid=\"{id}\"/>"))?;
    writeln!(out, "</build>\n</model>")?;
    out.flush()
}
