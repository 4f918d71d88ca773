//! Each export, read back by a library that shares no code with it.

use base64::Engine;
use stepstool_core::ndarray::{Array2, s};
use stepstool_core::{HeightMap, Params, Plan, Site, Terrain};
use stepstool_scene::export;

type Triangle = [[f64; 3]; 3];

const MARKUP: &str = "</title><script>alert(\"&\")</script>\u{0}'";

/// 1.2 by 0.8 m, with a 16 cm box in the top-left corner and a hole in the bottom-right.
fn site() -> Site {
    let mut heights = Array2::zeros((40, 60));
    heights.slice_mut(s![..10, ..20]).fill(0.16);
    heights.slice_mut(s![35.., 55..]).fill(f64::NAN);
    Site::new(Terrain::new(HeightMap::new(heights, 0.02).unwrap(), Params::default()).unwrap())
}

/// One ramp from the box down the rows.
fn plan() -> Plan {
    serde_json::from_value(serde_json::json!({
        "status": "optimal", "blocks": 3, "resolution": 0.02, "params": {}, "summary": MARKUP,
        "warnings": [{ "at": [0.5, 0.5], "message": MARKUP }],
        "input_frame": {
            "origin": [0, 0, 0], "x_axis": [1, 0, 0], "y_axis": [0, -1, 0], "z_axis": [0, 0, 1],
            "units": MARKUP,
        },
        "structures": [{
            "origin": [0.1, 0.2], "direction": [0.0, 1.0],
            "columns": [{ "height": 2, "top": "wedge_down" }, { "height": 1, "top": "wedge_down" }],
            "input_pose": { "position": [0.1, -0.2, 0], "direction": [0, -1, 0], "up": [0, 0, 1] },
        }],
    }))
    .unwrap()
}

/// The volume is right from any apex only if the surface is closed and faces outward.
fn volume(triangles: &[Triangle]) -> f64 {
    let apex = [3.0, -7.0, 5.0];
    let cone = |triangle: &Triangle| {
        let [a, b, c] = triangle.map(|corner| [0, 1, 2].map(|i| corner[i] - apex[i]));
        (0..3)
            .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
            .sum::<f64>()
    };
    triangles.iter().map(cone).sum::<f64>() / 6.0
}

fn stl_triangles() -> Vec<Triangle> {
    triangles(export::stl(site().terrain().map(), &plan()).unwrap())
}

fn triangles(bytes: Vec<u8>) -> Vec<Triangle> {
    let mut cursor = std::io::Cursor::new(bytes);
    let reader = stl_io::create_stl_reader(&mut cursor).unwrap();
    reader
        .map(|triangle| triangle.unwrap().vertices.map(|corner| corner.0.map(f64::from)))
        .collect()
}

#[test]
fn the_stl_is_closed_and_holds_the_terrain_and_every_piece() {
    let (slab, raised, ramp) = ((0.96 - 0.01) * 0.08, 0.4 * 0.2 * 0.16, 2.0 * 0.08_f64.powi(3));
    assert!((volume(&stl_triangles()) - (slab + raised + ramp)).abs() < 1e-6);
}

#[test]
fn the_stl_is_not_mirrored() {
    // Seen from above with y up, the box and the top of its ramp are still at the top left.
    let triangles = stl_triangles();
    let high: Vec<_> = triangles.as_flattened().iter().filter(|[.., z]| *z > 0.1).collect();
    assert!(!high.is_empty() && high.iter().all(|[x, y, _]| *x < 0.401 && *y > 0.599));
}

#[test]
fn the_glb_is_the_same_model_with_y_up() {
    let file =
        gltf::Gltf::from_slice(&export::glb(site().terrain().map(), &plan()).unwrap()).unwrap();
    let mut corners = Vec::new();
    for node in file.default_scene().unwrap().nodes() {
        let primitive = node.mesh().unwrap().primitives().next().unwrap();
        let positions = primitive.reader(|_| file.blob.as_deref()).read_positions().unwrap();
        corners.extend(positions.map(|[x, y, z]| [x, -z, y].map(f64::from)));
    }
    assert_eq!(corners, stl_triangles().as_flattened());
}

#[test]
fn the_picture_is_to_scale_and_its_text_stays_text() {
    let svg = export::svg(site().terrain(), &plan(), MARKUP);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let named = |name| document.descendants().find(|node| node.tag_name().name() == name);
    assert!(named("script").is_none());
    assert_eq!(named("title").unwrap().text().unwrap(), MARKUP.replace('\0', " "));

    let map_width: f64 = named("image").unwrap().attribute("width").unwrap().parse().unwrap();
    let bar =
        document.descendants().find(|node| node.attribute("id") == Some("scale-bar")).unwrap();
    assert_eq!(bar.next_sibling_element().unwrap().text(), Some("20 cm"));
    assert!(bar.attribute("d").unwrap().contains(&format!("h{:.1}", map_width / 1.2 * 0.2)));
}

#[test]
fn the_picture_is_darker_where_the_map_is_higher() {
    let svg = export::svg(site().terrain(), &plan(), "");
    let data = svg.split_once("base64,").unwrap().1.split_once('"').unwrap().0;
    let bytes = base64::engine::general_purpose::STANDARD.decode(data).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let image = reader.next_frame(&mut pixels).unwrap();
    assert_eq!(image.width * 2, image.height * 3);
    let red_at_left_edge = |row: u32| pixels[row as usize * image.line_size];
    assert!(red_at_left_edge(0) + 50 < red_at_left_edge(image.height - 1));
}

#[test]
fn the_build_sheet_counts_and_places_the_pieces() {
    let html = export::build_sheet(&site(), &plan(), MARKUP);
    assert!(!html.contains("<script"));
    for expected in [
        "Bring <b>1 block and 2 wedges</b>, each 8 cm",
        "Begins at</dt><dd>x 0.100 m, y 0.200 m",
        "Ends at</dt><dd>x 0.100 m, y 0.360 m",
        "16 cm, at 90°",
        "from (0.1, -0.2, 0)",
    ] {
        assert!(html.contains(expected), "{expected}");
    }
    // The ground, one block and two wedges.
    assert_eq!(html.matches("<polygon").count(), 4);
}

/// The same ramp of other pieces, with a margin.
fn plan_with_a_kit() -> Plan {
    let mut plan = plan();
    (plan.params.block_length, plan.params.block_height) = (Some(0.12), Some(0.07));
    plan.structures[0].margin = Some(0.03);
    plan
}

#[test]
fn the_pieces_to_print_are_watertight_and_in_millimetres() {
    let params = plan_with_a_kit().params;
    for (bytes, share) in [(export::block_stl(&params), 1.0), (export::wedge_stl(&params), 0.5)] {
        // This checks that each edge is shared by two faces that run against each other.
        stl_io::read_stl(&mut std::io::Cursor::new(&bytes)).unwrap().validate().unwrap();
        let triangles = triangles(bytes);
        assert!((volume(&triangles) - share * 120.0 * 80.0 * 70.0).abs() < 1e-3);
        assert!(triangles.as_flattened().contains(&[120.0, 80.0, 70.0]));
    }
}

#[test]
fn the_model_and_the_sheet_have_the_sizes_of_the_kit() {
    let stl = triangles(export::stl(site().terrain().map(), &plan_with_a_kit()).unwrap());
    let gain = 2.0 * 0.08 * (0.12 * 0.07 - 0.08 * 0.08);
    assert!((volume(&stl) - volume(&stl_triangles()) - gain).abs() < 1e-6);

    let on_floor = site().terrain().map().clone().with_floor(0.16);
    let site = Site::new(Terrain::new(on_floor, plan_with_a_kit().params).unwrap());
    let html = export::build_sheet(&site, &plan_with_a_kit(), "");
    for expected in [
        "each 120 mm long, 80 mm wide and 70 mm high",
        "Ends at</dt><dd>x 0.100 m, y 0.440 m",
        "ground 16 cm below the floor",
        "3 cm to either side",
        "Height above the floor",
        ">-16 cm<",
    ] {
        assert!(html.contains(expected), "{expected}");
    }
}

/// .ci/worlds.py has the simulators' own libraries read them.
#[test]
fn the_worlds_hold_each_piece_and_their_text_stays_text() {
    let map = site().terrain().map().clone();
    let count = |xml: &str, tag: &str| {
        let document = roxmltree::Document::parse(xml).unwrap();
        document.descendants().filter(|node| node.has_tag_name(tag)).count()
    };
    let (mjcf, sdf) = (export::mjcf(&map, &plan(), MARKUP), export::sdf(&map, &plan()).unwrap());
    // Four boxes make the terrain, and three pieces the ramp.
    assert_eq!((count(&mjcf, "geom"), count(&mjcf, "script")), (7, 0));
    // Each collides as a box. The five that are no wedges also look like one.
    assert_eq!(["collision", "box", "polyline"].map(|tag| count(&sdf, tag)), [7, 7 + 5, 2]);
}
