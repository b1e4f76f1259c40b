//! Reads all files and applies the options, so that bad input is refused before any verdict.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tnum_analyze::{Btf, Kernel, MAX_FILE_SIZE, Object, Program};

use crate::input;
use crate::output::printable;

/// The most names that an error lists.
const MOST_NAMES: usize = 12;

/// A value for a read-only variable. `None` is any.
#[derive(Clone)]
pub struct Setting {
    pub name: String,
    pub value: Option<i128>,
}

pub struct Request<'a> {
    pub program: Option<&'a str>,
    pub settings: &'a [Setting],
    pub btf: Option<&'a Path>,
}

pub struct Loaded {
    pub name: String,
    pub object: Object,
}

/// Reads one byte past the limit at most, which is enough for the file to be refused.
fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let source: io::Result<Box<dyn Read>> = match input::is_stdin(path) {
        true => Ok(Box::new(io::stdin())),
        false => File::open(path).map(|file| Box::new(file) as _),
    };
    (source.and_then(|source| {
        source
            .take(MAX_FILE_SIZE as u64 + 1)
            .read_to_end(&mut bytes)
    }))
    .with_context(|| format!("cannot read {}", input::name(path)))?;
    Ok(bytes)
}

/// A message can quote names from the file.
fn refusal(what: String) -> impl FnOnce(tnum_analyze::Error) -> anyhow::Error {
    move |error| anyhow::anyhow!("{what}: {}", printable(&error.to_string()))
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut names: Vec<_> = names
        .take(MOST_NAMES + 1)
        .map(|name| format!("`{}`", printable(name)))
        .collect();
    if names.is_empty() {
        return "there are none".to_owned();
    }
    if let Some(last) = names.get_mut(MOST_NAMES) {
        *last = "and more".to_owned();
    }
    format!("there are {}", names.join(", "))
}

impl Request<'_> {
    pub fn programs<'a>(&self, object: &'a Object) -> impl Iterator<Item = Program<'a>> {
        object.programs().filter(|program| {
            self.program
                .is_none_or(|name| name == program.name || name == program.section)
        })
    }

    pub fn load(&self, paths: &[PathBuf]) -> Result<Vec<Loaded>> {
        let read_btf = |path| {
            let what = format!("cannot use {} as BTF", input::name(path));
            match input::is_stdin(path) {
                true => Btf::parse(&read(path)?),
                false => Btf::read(path),
            }
            .map_err(refusal(what))
        };
        let btf = self.btf.map(read_btf).transpose()?;
        let kernel = btf.as_ref().map(Kernel::new);
        let mut files = Vec::new();
        for path in paths {
            let name = input::name(path);
            let mut object =
                Object::parse(&read(path)?).map_err(refusal(format!("cannot analyze {name}")))?;
            if object.programs().next().is_none() {
                bail!("cannot analyze {name}: it has no BPF programs");
            }
            for setting in self.settings {
                object
                    .set(&setting.name, setting.value)
                    .map_err(refusal(format!("cannot apply --set to {name}")))?;
            }
            if let Some(kernel) = &kernel {
                object.relocate(kernel);
            }
            files.push(Loaded { name, object });
        }
        let objects = || files.iter().map(|file| &file.object);
        let constants = || objects().flat_map(Object::constants);
        for setting in self.settings {
            if !constants().any(|name| name == setting.name) {
                let (name, others) = (printable(&setting.name), listed(constants()));
                bail!("no read-only variable is named `{name}`; {others}");
            }
        }
        if let Some(name) = self.program
            && objects().all(|object| self.programs(object).next().is_none())
        {
            let names = objects().flat_map(Object::programs).map(|each| each.name);
            let (name, others) = (printable(name), listed(names));
            bail!("no program or section is named `{name}`; {others}");
        }
        Ok(files)
    }
}
