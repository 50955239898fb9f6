//! `hullbench reproduce`

mod images;
mod theorems;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use hullbench_reports::exhibit::Exhibits;
use hullbench_reports::record::Shard;

use super::report;
use crate::experiment::{Experiment, ExperimentFile};
use crate::input::InputArgs;
use crate::{output, race, studies, suggest};

/// A study that is an experiment file.
struct Study {
    name: &'static str,
    toml: &'static str,
    /// Minutes on two cores: in full, and with `--quick`.
    minutes: (u32, u32),
    /// What it shows beyond its races, given whether it is the quick form.
    appendix: Option<fn(&Experiment, bool) -> Result<Exhibits>>,
}

const STUDIES: [Study; 5] = [
    Study {
        name: "thesis",
        toml: include_str!("../../../studies/thesis.toml"),
        minutes: (30, 1),
        appendix: Some(|experiment, _| theorems::exhibits(experiment.plan.seed)),
    },
    Study {
        name: "paper",
        toml: include_str!("../../../studies/paper.toml"),
        minutes: (10, 2),
        appendix: None,
    },
    Study {
        name: "pivots",
        toml: include_str!("../../../studies/pivots.toml"),
        minutes: (4, 1),
        appendix: None,
    },
    Study {
        name: "atlas",
        toml: include_str!("../../../studies/atlas.toml"),
        minutes: (15, 1),
        appendix: None,
    },
    Study {
        name: "images",
        toml: include_str!("../../../studies/images.toml"),
        minutes: (3, 1),
        appendix: Some(distances),
    },
];

fn distances(experiment: &Experiment, quick: bool) -> Result<Exhibits> {
    let files = experiment.plan.groups[0].files.as_ref();
    let Some((points, Some(queries))) = files.map(|files| experiment.sources.get(files)) else {
        bail!("the study has no files");
    };
    images::exhibits(points, queries, if quick { 500 } else { usize::MAX })
}

#[derive(clap::Args)]
pub struct Args {
    /// thesis, paper, pivots, atlas or images; or a companion family: correia, rocha, oliveira or santos
    study: String,
    /// Fewer sizes and instances, but every figure
    #[arg(long)]
    quick: bool,
    /// The seed of the instances [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// The result folder; the same command resumes it [default: a new one under results/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run only part I, from 0, of the study split into N; `report` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print the study's experiment file, to change it and give it to `run --config`
    #[arg(long, conflicts_with_all = ["quick", "seed", "out", "shard"])]
    print_config: bool,
    /// For images: the training images, one a row
    #[arg(long, value_name = "FILE", requires = "queries")]
    points: Option<PathBuf>,
    /// For images: the test images
    #[arg(long, value_name = "FILE", requires = "points")]
    queries: Option<PathBuf>,
    /// For images: on how many queries the methods are timed [default: 100; with --quick, 10]
    #[arg(long, value_name = "K", requires = "points")]
    instances: Option<u64>,
    #[command(flatten)]
    files: studies::DataFiles,
    #[command(flatten)]
    input: InputArgs,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    ensure!(
        args.points.is_none() || args.study == "images",
        "--points and --queries go with `reproduce images`"
    );
    if let Some(study) = studies::Study::named(&args.study) {
        if args.shard.is_some() || args.seed.is_some() || args.print_config {
            bail!(
                "{} is a short study with no experiment file: --seed, --shard and --print-config do not apply",
                study.name
            );
        }
        return study.reproduce(args.quick, args.files, args.out.as_deref());
    }
    let Some(study) = STUDIES.iter().find(|study| study.name == args.study) else {
        return Err(suggest::unknown(
            "study",
            &args.study,
            STUDIES
                .iter()
                .map(|study| study.name)
                .chain(studies::STUDIES.iter().map(|study| study.name)),
        ));
    };
    if args.print_config {
        return output::print(study.toml).map(|()| ExitCode::SUCCESS);
    }
    let experiment = args.experiment(study)?;
    let plan = &experiment.plan;
    let solves: usize = plan
        .run_groups(args.shard)
        .iter()
        .map(|runs| runs.blank_rows(plan.samples).len())
        .sum();
    let minutes = if args.quick {
        study.minutes.1
    } else {
        study.minutes.0
    };
    output::note(format_args!(
        "This may take about {minutes} min on two cores: {solves} solves, each stopped at {} s. After Ctrl-C, the same command resumes.",
        plan.time_limit
    ));
    let folder = race::run(&experiment, args.shard, args.out.as_deref())?;
    let place = folder.path.join(report::APPENDIX);
    if let Some(appendix) = study.appendix
        && args.shard.is_none_or(|shard| shard.index == 0)
        && Exhibits::load(&place)?.is_none()
    {
        appendix(&experiment, args.quick)?.save(&place)?;
    }
    report::publish(
        &report::page(std::slice::from_ref(&folder), None)?,
        &folder.path,
    )?;
    Ok(race::conclude(&folder))
}

impl Args {
    fn experiment(&self, study: &Study) -> Result<Experiment> {
        let mut file = ExperimentFile::parse(study.toml, self.quick)?;
        file.seed = self.seed;
        file.instances = self.instances.or(file.instances);
        if self.quick {
            file.description += " This is the quick form, with fewer sizes or instances, so more of its claims are too close to call.";
        }
        for group in file
            .groups
            .iter_mut()
            .filter(|group| group.points.is_some())
        {
            ensure!(
                self.points.is_some(),
                "name the images: --points TRAINING --queries TEST, with one image a row"
            );
            (group.points, group.queries) = (self.points.clone(), self.queries.clone());
        }
        file.resolve(Path::new(""), &|points, queries| {
            let queries = queries.context("the study has no queries")?;
            let (points, queries) = images::scale(self.input.read_pair(points, queries)?);
            Ok((points, Some(queries)))
        })
    }
}
