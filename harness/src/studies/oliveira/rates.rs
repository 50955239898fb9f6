//! Chapter 3's rates, beside those of the exact step on the small examples.

use hullbench_reports::cells;
use hullbench_reports::exhibit::{Axis, Cell, Exhibits, Finding, Plot, Series, Table};
use hullbench_solvers::companion::oliveira::Step;

use super::course::{Course, EIGENVALUES};

/// A ratio of errors above this, after many steps, is taken to tend to 1.
const SUBLINEAR: f64 = 0.999;

pub(super) fn add(courses: &[Course], page: &mut Exhibits) {
    let of = |example: &str| -> Vec<&Course> {
        courses
            .iter()
            .filter(|course| course.step == Step::Exact && course.example == example)
            .collect()
    };
    let (interior, boundary, degenerate) = (of("interior"), of("boundary"), of("degenerate"));
    page.tables.push(table(
        interior.iter().chain(&boundary).chain(&degenerate).copied(),
    ));
    page.plots.extend([
        plot(
            &interior,
            "Interior optimum: linear for every r",
            Axis::linear("step"),
        ),
        plot(
            &boundary,
            "Boundary optimum: linear only for r = 1",
            Axis::log("step"),
        ),
        plot(
            &degenerate,
            "Degenerate optimum: sublinear for every r",
            Axis::log("step"),
        ),
    ]);
    let (strict, sublinear) = (&boundary[..1], [&boundary[1..], &degenerate[1..]].concat());
    let is_within_bound =
        |course: &Course| bound(course).is_some_and(|bound| ratio(course) <= bound && bound < 1.0);
    page.findings.extend([
        finding(
            "at an interior optimum the rate is linear, within its bound",
            &interior,
            is_within_bound,
        )
        .at("proposition 3.2.1"),
        finding(
            "on the boundary, r > 1 is sublinear",
            &sublinear,
            |course| ratio(course) > SUBLINEAR,
        )
        .at("proposition 3.2.2"),
        finding(
            "with r = 1 and strict complementarity, zero entries converge linearly",
            strict,
            is_within_bound,
        )
        .at("proposition 3.2.2"),
    ]);
}

fn finding(says: &str, courses: &[&Course], holds: impl Fn(&Course) -> bool) -> Finding {
    let measure = |course: &&Course| match bound(course) {
        Some(bound) => format!("{:.3} (bound {bound:.3})", ratio(course)),
        None => format!("{:.5}", ratio(course)),
    };
    let ratios: Vec<String> = courses.iter().map(measure).collect();
    Finding::new(
        says,
        format!("last ratio {}", ratios.join(", ")),
        courses.iter().all(|course| holds(course)),
    )
}

fn zero_entry(course: &Course) -> Option<usize> {
    course.optimum.iter().position(|&entry| entry == 0.0)
}

/// The last step's ratio of errors: in the entry that tends to 0, if one does.
fn ratio(course: &Course) -> f64 {
    let last = course.errors.len() - 1;
    let error = |step: usize| {
        zero_entry(course).map_or(course.errors[step], |j| course.found.trace[step][j])
    };
    error(last) / error(last - 1)
}

/// The source's bound on that ratio, (3.1) or (3.25), where it gives one. C is the largest β of the run.
fn bound(course: &Course) -> Option<f64> {
    let (least, lipschitz) = EIGENVALUES;
    let beta = |(x, slope): (&Vec<f64>, &f64)| {
        let top = x.iter().copied().fold(0.0, f64::max);
        top.powf(course.r - 1.0) * slope + lipschitz * top.powf(course.r) + course.sigma
    };
    let largest_beta = course
        .found
        .trace
        .iter()
        .zip(&course.slopes)
        .map(beta)
        .fold(0.0, f64::max);
    let Some(j) = zero_entry(course) else {
        let smallest = course.optimum.iter().copied().fold(f64::INFINITY, f64::min);
        return Some(1.0 / (1.0 + smallest.powf(course.r) * least / largest_beta));
    };
    (course.r == 1.0 && course.example == "boundary")
        .then(|| 1.0 - course.found.gradient[j] / largest_beta)
}

fn table<'a>(courses: impl Iterator<Item = &'a Course>) -> Table {
    let mut table = Table::new(
        "rates",
        "Rates of the exact step",
        [
            "optimum",
            "r",
            "source's rate",
            "source's bound",
            "our ratio",
            "our power",
            "last error",
        ],
    )
    .with_note(
        "The ratio is that of the last two errors, in the zero entry if the optimum has one. \
         Where it tends to 1, the error falls like the step number to the power shown.",
    );
    for course in courses {
        let last = course.errors.len() - 1;
        let power = (course.errors[last] / course.errors[last / 10]).log10();
        let claimed = match bound(course) {
            Some(_) => "linear",
            None if course.r > 1.0 => "sublinear",
            None => "none given",
        };
        table.push(cells![
            course.example,
            course.r as u64,
            claimed,
            bound(course).map(|bound| Cell::fixed(bound, 5)),
            Cell::fixed(ratio(course), 5),
            (ratio(course) > SUBLINEAR).then(|| Cell::fixed(power, 2)),
            Cell::shown(course.errors[last], format!("{:.2e}", course.errors[last])),
        ]);
    }
    table
}

fn plot(courses: &[&Course], title: &str, steps: Axis) -> Plot {
    let plot = Plot::new(
        format!("error-{}", courses[0].example),
        title,
        steps,
        Axis::log("error"),
    );
    courses.iter().fold(plot, |plot, course| {
        // Ever longer strides keep a long run's file small.
        let steps = std::iter::successors(Some(1), |step| Some(step + 1 + step / 30));
        let errors = steps.map_while(|step: usize| Some((step as f64, *course.errors.get(step)?)));
        plot.with(Series::line(format!("r = {}", course.r), errors))
    })
}
