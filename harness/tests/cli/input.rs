//! The flags that say how to read files, and what is said of each file.

use crate::common::Desk;

#[test]
fn each_file_gets_one_line_and_errors_name_the_flag() {
    let desk = Desk::new();
    desk.write(
        "p.csv",
        "food,MeanFat,MeanSalt\na,0,0\nb,NA,1\n#3,6,0\nd,0,6\n",
    );
    desk.write("q.csv", "Fat,Salt\n1,2\n");
    assert!(
        desk.run(2, "solve p.csv q.csv")
            .err
            .contains("--skip-incomplete")
    );
    assert!(
        desk.run(2, "solve p.csv q.csv --skip-incomplete")
            .err
            .contains("--by-position")
    );
    let said = desk.run(0, "solve p.csv q.csv --skip-incomplete --by-position");
    assert!(said.out.contains("1 inside, 0 outside"));
    let lines: Vec<&str> = said.err.lines().collect();
    assert_eq!(lines.len(), 2, "{}", said.err);
    for part in [
        "p.csv: 3 rows, 2 columns",
        "header on line 1",
        "left out `food`",
        "skipped 1",
    ] {
        assert!(lines[0].contains(part), "{}", lines[0]);
    }
    assert!(lines[1].contains("`Fat` as `MeanFat`"));
}

#[test]
fn experiments_and_problems_read_in_utf_16_but_not_in_a_code_page() {
    let desk = Desk::new();
    let files = [
        (
            "optimize",
            "# Größe\nfamily = \"oliveira\"\nq = [[2, 1], [1, 2]]\nc = [-2, 1]\n",
        ),
        (
            "run --out results --config",
            "# Größe\nsolvers = [\"auto\"]\ninstances = 1\n[[group]]\nscenario = \"a\"\nm = 3\nn = 20\n",
        ),
    ];
    for (command, text) in files {
        let wide: Vec<u8> = format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        std::fs::write(desk.path("wide.toml"), wide).unwrap();
        desk.run(0, &format!("{command} wide.toml"));
        let legacy: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
        std::fs::write(desk.path("legacy.toml"), legacy).unwrap();
        let said = desk.run(2, &format!("{command} legacy.toml")).err;
        assert!(
            said.contains("legacy.toml: line 1") && said.contains("as UTF-8"),
            "{said}"
        );
    }
}

#[test]
fn the_flag_for_qhulls_sizes_spares_the_other_file() {
    let desk = Desk::new();
    desk.write("p.txt", "2 4\n0 0\n1 0\n0 1\n1 1\n");
    desk.write("q.txt", "1.2 2\n");
    assert!(desk.run(2, "solve p.txt q.txt").err.contains("--qhull"));
    let said = desk.run(0, "solve p.txt q.txt --qhull");
    assert!(said.out.contains("0 inside, 1 outside"));
}
