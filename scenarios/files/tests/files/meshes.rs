//! Meshes give their vertices, and formats that are not read are named.

use crate::common::{assert_refused, gzip, load, read, read_with};

const VERTICES: [f64; 9] = [0.0, 0.0, 0.5, 2.0, 0.0, 0.0, 0.0, -3.0, 0.0];

pub const MESHES: [&str; 21] = [
    "# made up\nmtllib a.mtl\no Thing\nv 0 0 .5\nvn 9 9 9\nv 2 0 0\nvt .5 .5\ns off\nf 1/1/1 2/1/1 -1/1/1\nv 0 -3 0\n",
    "v 0 0 .5 1 0 0\r\nv 2 0 0 0 1 0\r\nv 0 -3 0 0 0 1\r\nf 1 2 3\r\n",
    "OFF\n# counts\n3 1 0\n0 0 .5\n2 0 0\n\n0 -3 0\n3 0 1 2\n",
    "COFF3 1 0\n0 0 .5 1 1 1 1\n2 0 0 1 1 1 1\n0 -3 0 1 1 1 1\n3 0 1 2\n",
    "nOFF\n3\n3 0 0\n0 0 .5\n2 0 0\n0 -3 0\n",
    "ply\nformat ascii 1.0\ncomment hi\nelement camera 1\nproperty float zoom\nelement vertex 3\nproperty float nx\nproperty float x\nproperty float y\nproperty list uchar int near\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n8\n9 0 0 0 .5\n9 2 0 2 7 7 0\n9 0 -3 1 7 0\n3 0 1 2\n",
    "3 rbox 3 D3\n3\n0 0 .5 \n2 0 0 \n0 -3 0 \n",
    "# sizes\n3\n3 # points\n0 0 .5\n2 0 0\n0 -3 0\n",
    "v 0 0 \\\n .5\nv \\\r\n2 0 0\nv 0 -3 0\nf 1 2 \\\n3\n",
    "OFF\n3 1 0\n0 0 .5\n2 0 0\n0 -3 0\n3 0\n1\n2\n",
    "OFF 3 2 0 0 0 .5 2 0 0 0 -3 0 3 0 1 2 3 2 1 0",
    "OFF\n3\n1\n0\n0 0 .5 2\n0 0\n0 -3 0\n3 0 1 2 .5 .5 .5\n",
    "4OFF\n3 0 0\n0 0 1 2\n2 0 0 1\n0 -9 0 3\n",
    "NOFF\n3 0 0\n0 0 .5\n0 0 1\n2 0 0\n0 0 1\n0 -3 0\n0 0 1\n",
    "3 #sample\n3\n0 0 .5 #first\n2 0 0 second\nand last:\n0 -3 0\n",
    "3 3\n0 0 .5\n2 0 0\n0 -3 0\n",
    "Three points\n3\n3\n0 0 .5 2\n0 0 0 -3\n0\n",
    "3 3 0 0 .5\n2 0 0\n0 -3 0\n",
    "solid a vertex\nfacet normal 9 9 9\nouter loop\nvertex 0 0 .5\nvertex 2 0 0\nvertex 0 -3 0\nendloop\nendfacet\nendsolid a vertex\n",
    "SOLID\n FACET NORMAL 0 0 1\n OUTER LOOP\n VERTEX 0 0 .5\n VERTEX 2 0 0\n VERTEX 2 -0 0\n ENDLOOP\n ENDFACET\nENDSOLID\nsolid b\nfacet\nouter loop\nvertex 2 0 0\nvertex 0 -3 0\nvertex 0 0 .5\nendloop\nendfacet\nendsolid\n",
    "solid a facet normal 0 0 1 outer loop vertex 0 0 .5 vertex 2 0 0 vertex 0 -3 0 endloop endfacet endsolid",
];

#[test]
fn only_the_vertices_are_points() {
    for text in MESHES {
        assert_eq!(read(text), Ok((VERTICES.to_vec(), 3)), "{text:?}");
        assert_eq!(read(gzip(text)), Ok((VERTICES.to_vec(), 3)), "{text:?}");
    }
    let skipping = load("a.obj", MESHES[1], |options| options.skip_rows = 1);
    assert_eq!(skipping.unwrap().matrix.as_slice(), VERTICES);
    let labelled = "u 0 0 .5\nv 2 0 0\nf 0 -3 0\n";
    assert_eq!(read(labelled), Ok((VERTICES.to_vec(), 3)));
}

#[test]
fn wrong_counts_are_refused() {
    let ply = |count: usize| {
        format!(
            "ply\nformat ascii 1.0\nelement vertex {count}\nproperty float x\nproperty float y\nend_header\n0 0\n1 0\n"
        )
    };
    let cases = [
        (
            "OFF\n3 1 0\n0 0 0\n1 0 0\n3 0 1 1\n".into(),
            "may be a face",
        ),
        ("OFF\n1 1 0\n0 0 0\n.5 0 0\n3 0 1 1\n".into(), "line 4"),
        ("OFF\n99999999999999 1 0\n0 0 0\n".into(), "truncated"),
        ("2\n4\n0 0\n1 0\n0 1\n".into(), "declares 4 points"),
        (ply(3), "truncated"),
        (ply(1), "line 8"),
    ];
    for (text, cause) in cases {
        assert_refused(read(text), &[cause]);
    }
    assert_refused(
        load("a.obj", "v 0 0 0\nv 1 x 0\n", |_| ()),
        &["line 2", "`x`"],
    );
}

#[test]
fn other_formats_are_refused_by_name() {
    let npz = [&b"PK\x03\x04"[..], &[0; 22], &[5, 0, 0, 0], b"x.npy"].concat();
    let cases: [(&str, &[u8], &str); 8] = [
        ("a.mat", b"MATLAB 5.0 MAT-file\0\0", "MATLAB"),
        ("a.mat", &[0; 40], "MATLAB"),
        ("a.npz", &npz, ".npz"),
        ("a.rds", &gzip(b"X\n\0\0\0\x03"), "R data"),
        (
            "a.ext",
            b"V-representation\nbegin\n2 2 real\n1 0\n1 4\nend\n",
            "cdd",
        ),
        (
            "a.mtx",
            b"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 5\n",
            "Matrix Market",
        ),
        ("a.txt", b"1 1:0.5 2:0.3\n0 1:0.1 3:2\n", "LIBSVM"),
        ("a.json", b"[[1, 2], [3, 4]]", "JSON"),
    ];
    for (name, bytes, format) in cases {
        assert_refused(load(name, bytes, |_| ()), &[format, "not read; "]);
    }
}

#[test]
fn binary_ply_is_read_in_either_byte_order() {
    for (order, end) in [("little", "\n"), ("big", "\r\n")] {
        let header = format!(
            "ply\nformat binary_{order}_endian 1.0\nelement camera 1\nproperty uchar zoom\nelement vertex 3\nproperty float x\n\
             property list uchar ushort near\nproperty short y\nproperty double z\nend_header\n"
        );
        // The first byte of the body is a line feed.
        let mut bytes = [header.replace('\n', end).as_bytes(), &[10]].concat();
        for vertex in VERTICES.chunks(3) {
            let fields: [&[u8]; 5] = [
                &(vertex[0] as f32).to_le_bytes(),
                &[1],
                &[7, 7],
                &(vertex[1] as i16).to_le_bytes(),
                &vertex[2].to_le_bytes(),
            ];
            for mut field in fields.map(<[u8]>::to_vec) {
                if order == "big" {
                    field.reverse();
                }
                bytes.extend(field);
            }
        }
        assert_eq!(read(&bytes), Ok((VERTICES.to_vec(), 3)));
        assert_eq!(read(gzip(&bytes)), Ok((VERTICES.to_vec(), 3)));
        assert_refused(
            read(&bytes[..bytes.len() - 1]),
            &["declares 3 of `vertex`, but holds 2"],
        );
        assert_refused(read([&bytes[..], &[1; 17]].concat()), &["there is more"]);
    }
}

#[test]
fn binary_stl_and_off_are_read() {
    let corners = VERTICES.map(|value| (value as f32).to_le_bytes()).concat();
    let triangle = [&[0; 12], &corners[..], &[0, 0]].concat();
    let stl = [
        format!("{:80}", "solid part").as_bytes(),
        &[2, 0, 0, 0],
        &triangle,
        &triangle,
    ]
    .concat();
    assert_eq!(read(&stl), Ok((VERTICES.to_vec(), 3)));
    assert_eq!(
        load("a.STL.gz", gzip(&stl), |_| ())
            .unwrap()
            .matrix
            .as_slice(),
        VERTICES
    );
    assert_refused(
        load("a.stl", &stl[..150], |_| ()),
        &["declares 2 triangles, but holds 1"],
    );
    assert_refused(read(&MESHES[18][..70]), &["truncated"]);

    let counts = [3_u32, 0, 0].map(u32::to_be_bytes).concat();
    let off = [
        &b"OFF BINARY\n"[..],
        &counts,
        &VERTICES.map(|value| (value as f32).to_be_bytes()).concat(),
    ]
    .concat();
    assert_eq!(read(&off), Ok((VERTICES.to_vec(), 3)));
    assert_refused(read(&off[..40]), &["truncated"]);
}

#[test]
fn a_first_line_that_may_be_qhulls_sizes_is_asked_about() {
    let (text, square) = (
        "2 4\n0 0\n1 0\n0 1\n1 1\n",
        [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0],
    );
    assert_refused(read(text), &["--qhull", "--no-header"]);
    assert_eq!(
        read_with(text, |options| options.qhull = true),
        Ok((square.to_vec(), 2))
    );
    assert_eq!(
        read_with(text, |options| options.header = Some(false))
            .unwrap()
            .0
            .len(),
        10
    );
    assert_eq!(
        read(text.replace("2 4", "2 4 rbox c D2")),
        Ok((square.to_vec(), 2))
    );
    let gapped = read_with("2 3\n1 NA\n4 5\n6 7\n8 NA\n", |options| {
        options.skip_incomplete = true
    });
    assert_eq!(gapped.unwrap().0, [2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    // Sizes that do not fit, or that stand below a header, are a point.
    for plain in [text.replace("2 4", "2 5"), format!("x y\n{text}")] {
        assert_eq!(read(plain).unwrap().0.len(), 10);
    }
    assert_eq!(
        read_with("3 2\n", |options| options.qhull = true),
        Ok((vec![3.0, 2.0], 2))
    );
    assert_eq!(read("2\n2\n1\n2\n3\n4\n").unwrap().1, 1);
}
