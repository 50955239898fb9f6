//! `hullbench reproduce`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use hullbench_reports::record::Shard;

use crate::experiment::ExperimentFile;
use crate::{output, race, studies, suggest};

/// A study that is an experiment file.
struct Study {
    name: &'static str,
    toml: &'static str,
    /// Minutes on two cores: in full, and with `--quick`.
    minutes: (u32, u32),
}

const STUDIES: [Study; 3] = [
    Study {
        name: "thesis",
        toml: include_str!("../../studies/thesis.toml"),
        minutes: (30, 1),
    },
    Study {
        name: "paper",
        toml: include_str!("../../studies/paper.toml"),
        minutes: (12, 2),
    },
    Study {
        name: "pivots",
        toml: include_str!("../../studies/pivots.toml"),
        minutes: (5, 1),
    },
];

#[derive(clap::Args)]
pub struct Args {
    /// thesis, paper or pivots; or a companion family: correia, rocha, oliveira or santos
    study: String,
    /// Fewer sizes and instances, but every figure
    #[arg(long)]
    quick: bool,
    /// The result folder; the same command resumes it [default: a new one under results/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run only part I, from 0, of the study split into N; `report` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print the study's experiment file, to change it and give it to `run --config`
    #[arg(long, conflicts_with_all = ["quick", "out", "shard"])]
    print_config: bool,
    #[command(flatten)]
    files: studies::DataFiles,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    if let Some(study) = studies::Study::named(&args.study) {
        if args.shard.is_some() || args.print_config {
            bail!(
                "{} is a short study with no experiment file: --shard and --print-config do not apply",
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
    let mut experiment = ExperimentFile::parse(study.toml, args.quick)?
        .resolve(Path::new(""), &|_, _| {
            bail!("a built-in study reads no files")
        })?;
    if args.quick {
        experiment.plan.description += " This is the quick form, with fewer sizes or instances than the source, so its verdicts are provisional.";
    }
    let plan = &experiment.plan;
    let solves: usize = plan
        .heats(args.shard)
        .iter()
        .map(|heat| heat.blank_rows(plan.samples).len())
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
    super::report::publish(
        &hullbench_reports::report::exhibits(std::slice::from_ref(&folder)),
        &folder.path,
    )?;
    Ok(race::conclude(&folder))
}
