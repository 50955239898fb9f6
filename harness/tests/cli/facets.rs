use serde_json::{Value, json};

use crate::common::Desk;

const BOX: &str = "name,x,y,z\nmid,1,1,1\ngap,,1,1\na,0,0,0\nb,2,0,0\nc,0,3,0\nd,2,3,0\ne,0,0,4\nf,2,0,4\ng,0,3,4\nh,2,3,4\n";

#[test]
fn a_box_has_its_volume_its_planes_and_a_mesh_that_reads_back() {
    let desk = Desk::new();
    desk.write("box.csv", BOX);
    let found: Value = serde_json::from_str(
        &desk
            .run(
                0,
                "facets box.csv --skip-incomplete --json --out planes.csv",
            )
            .out,
    )
    .unwrap();
    let is_near = |key: &str, truth: f64| (found[key].as_f64().unwrap() - truth).abs() < 1e-12;
    assert!(is_near("volume", 24.0) && is_near("area", 52.0) && found["dimension"] == 3);
    assert_eq!(found["vertices"], json!([2, 3, 4, 5, 6, 7, 8, 9]));
    assert_eq!(found["simplices"].as_array().unwrap().len(), 12);
    assert!(
        found["equations"]
            .as_array()
            .unwrap()
            .contains(&json!([0.0, 1.0, 0.0, -3.0]))
    );
    let planes = desk.read("planes.csv");
    assert!(
        planes.starts_with("normal_x,normal_y,normal_z,offset\n") && planes.lines().count() == 13
    );

    let said = desk.run(0, "facets box.csv --skip-incomplete --out box.obj");
    assert!(
        said.out.contains("8 vertices and 12 facets"),
        "{}",
        said.out
    );
    assert_eq!(
        desk.read("box.obj")
            .lines()
            .filter(|line| line.starts_with("f "))
            .count(),
        12
    );
    assert_eq!(
        desk.run(0, "vertices box.obj --json").out,
        "[0,1,2,3,4,5,6,7]\n"
    );
}

#[test]
fn what_has_no_facets_is_refused_with_the_way_on() {
    let desk = Desk::new();
    desk.write("wide.csv", "1,2,3,4,5,6,7,8,9\n2,3,4,5,6,7,8,9,1\n");
    let said = desk.run(2, "facets wide.csv").err;
    assert!(
        said.contains("at most 8 dimensions") && said.contains("hullbench solve"),
        "{said}"
    );
    desk.write("plane.csv", "0,0\n1,0\n0,1\n");
    assert!(
        desk.run(2, "facets plane.csv --out mesh.obj")
            .err
            .contains("3 dimensions")
    );
    assert!(!desk.path("mesh.obj").exists());
}

#[test]
fn each_row_is_compared_with_the_others_and_the_routes_are_explained() {
    let desk = Desk::new();
    desk.write(
        "phases.csv",
        "name,x,energy\nA,0,0\nAB,0.5,-1\nB,1,0\nA3B,0.25,-0.25\n",
    );
    let said = desk.run(
        0,
        "solve phases.csv --leave-one-out --along energy --project --json --explain",
    );
    let lines = crate::solve::answers(&said.out);
    let verdicts: Vec<&Value> = lines.iter().map(|line| &line["verdict"]).collect();
    assert_eq!(verdicts, ["outside", "outside", "outside", "inside"]);
    // Without AB, the lowest energy at its composition is between A3B and B.
    assert!((lines[1]["low"].as_f64().unwrap() + 1.0 / 6.0).abs() < 1e-12);
    assert_eq!(lines[1]["labels"]["name"], "AB");
    assert!(
        said.err.contains("built: the bounding box") && said.err.contains("answered by the"),
        "{}",
        said.err
    );

    desk.write("one.csv", "x,y\n1,2\n");
    assert!(
        desk.run(2, "solve one.csv --leave-one-out")
            .err
            .contains("only one row")
    );
}
