//! Turns the templates in `families/` into C programs.
//!
//! A template starts with a line `= TYPE... + TYPE...`, which names rows or groups of `types.txt`.
//! `TYPE/TARGET` attaches to another target. Its well-formed program is made for all those types,
//! and its variants for those before the `+`. A variant that suits none of these takes the first
//! type that it does suit. The other lines are the program's body, or with `^` go before it.
//!
//! | notation | meaning |
//! |---|---|
//! | `<<a \| b>>` | One template with `a`, and one with `b`. |
//! | `[[a \| b]]` | The well-formed program has `a`, and a variant has `b`. |
//! | `0..16/8` | As one of those choices, it stands for `0 \| 8 \| 16`. |
//! | `$name` | A value of `values.txt`, which is set up before the body and released after it. |
//! | `$name?` | The same, and a variant for each other value of its group. |
//! | `$!name` | The body releases the value itself. |
//! | `SUB` | The start of a name that no other program has. |
//! | `!mark` | Among the types of a template or a value: a mark for `compare.rs` or `harmless.txt`. |
//!
//! A variant differs from the well-formed program in one respect, so a rejection has one cause.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::Path;

/// One generated program.
pub struct Case {
    pub name: String,
    pub text: String,
    pub marks: BTreeSet<String>,
}

/// The programs of one file of templates.
pub struct Family {
    pub name: String,
    pub cases: Vec<Case>,
}

struct ProgramType<'a> {
    section: String,
    context: &'a str,
    /// Its own name, and then its groups.
    names: Vec<&'a str>,
}

struct Value<'a> {
    name: &'a str,
    /// The line that opens its group: a name, and values of other groups to try in its place.
    group: &'a str,
    /// Marks, and the program types of which it needs one.
    needs: Vec<&'a str>,
    text: &'a str,
}

struct Tables<'a> {
    types: Vec<&'a str>,
    values: Vec<Value<'a>>,
}

/// The lines that are not blank or comments.
pub fn rows(text: &str) -> impl Iterator<Item = &str> {
    (text.lines()).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    (word, rest.trim_start())
}

fn choices(list: &str) -> Vec<String> {
    let range = |text: &str| {
        let (start, (end, step)) = (text.split_once("..")?.0, text.split_once('/')?);
        let end: i64 = end.rsplit('.').next()?.parse().ok()?;
        let numbers = (start.parse().ok()?..=end).step_by(step.parse().ok()?);
        Some(numbers.map(|number| number.to_string()).collect())
    };
    // The bars of a list within this one do not count.
    let mut depth = 0;
    let is_bar = |each| {
        depth += i32::from(each == '[') - i32::from(each == ']');
        each == '|' && depth == 0
    };
    let items = list.split(is_bar).map(str::trim);
    (items.flat_map(|item| range(item).unwrap_or(vec![item.to_owned()]))).collect()
}

/// The text with each choice of its first list between those brackets.
fn with_each_choice(text: &str, open: &str, close: &str) -> Option<Vec<String>> {
    let (before, rest) = text.split_once(open)?;
    let (list, after) = rest.split_once(close).expect(text);
    let with = |choice| format!("{before}{choice}{after}");
    Some(choices(list).into_iter().map(with).collect())
}

fn crossed(text: &str) -> Vec<String> {
    match with_each_choice(text, "<<", ">>") {
        Some(texts) => texts.iter().flat_map(|text| crossed(text)).collect(),
        None => vec![text.to_owned()],
    }
}

/// The well-formed text, and then its variants.
fn varied(text: &str) -> Vec<String> {
    let Some(texts) = with_each_choice(text, "[[", "]]") else {
        return vec![text.to_owned()];
    };
    let mut all = varied(&texts[0]);
    all.extend(texts[1..].iter().map(|text| varied(text).swap_remove(0)));
    all
}

/// Splits a text at the first value with that start: what is before, `$` or `$!`, the name, the rest.
fn first_value<'a>(text: &'a str, start: &str) -> Option<[&'a str; 4]> {
    let (before, rest) = text.split_at(text.find(start)?);
    let (sign, rest) = rest.split_at(1 + usize::from(rest.starts_with("$!")));
    let after = rest.trim_start_matches(|each: char| each.is_alphanumeric() || each == '_');
    Some([before, sign, &rest[..rest.len() - after.len()], after])
}

impl<'a> Tables<'a> {
    fn parse(types: &'a str, values: &'a str) -> Self {
        let mut group = "";
        let values = rows(values).filter_map(|row| {
            if row.starts_with('[') {
                group = row;
                return None;
            }
            let (name, rest) = first_word(row);
            let (needs, text) = first_word(rest);
            let needs = needs.split(',').collect();
            Some(Value {
                name,
                group,
                needs,
                text,
            })
        });
        Self {
            types: rows(types).collect(),
            values: values.collect(),
        }
    }

    fn value(&self, name: &str) -> &Value<'a> {
        let found = self.values.iter().find(|value| value.name == name);
        found.unwrap_or_else(|| panic!("there is no value `{name}`"))
    }

    fn types(&self, header: &str) -> Vec<ProgramType<'a>> {
        let mut types = Vec::new();
        for word in header
            .split_whitespace()
            .filter(|word| !word.starts_with('!'))
        {
            let (name, target) = word.split_once('/').unwrap_or((word, ""));
            let count = types.len();
            for row in &self.types {
                let mut names: Vec<_> = row.split_whitespace().collect();
                let (section, context) = (names.remove(1), names.remove(1));
                names.push("any");
                let section = match target {
                    "" => section.to_owned(),
                    _ => format!("{}/{target}", section.split('/').next().unwrap()),
                };
                if names.contains(&name) {
                    types.push(ProgramType {
                        section,
                        context,
                        names,
                    });
                }
            }
            assert!(types.len() > count, "there is no program type `{name}`");
        }
        types
    }

    /// Writes each `$name?` as a list of choices.
    fn spell_groups(&self, text: &str) -> String {
        let Some([before, sign, name, after]) = first_value(text, "$") else {
            return text.to_owned();
        };
        let Some(after) = after.strip_prefix('?') else {
            return format!("{before}{sign}{name}{}", self.spell_groups(after));
        };
        let group = self.value(name).group;
        let members = self.values.iter().filter(|value| value.group == group);
        let others = (members.map(|value| value.name)).chain(group.split_whitespace().skip(1));
        let others: String = others.map(|other| format!("|{sign}{other}")).collect();
        let after = self.spell_groups(after);
        format!("{before}[[{sign}{name}{others}]]{after}")
    }

    /// Wraps a body in the set-up and release of its values, and lists them.
    fn with_values(&self, mut body: String) -> (String, Vec<&Value<'a>>) {
        let mut used = Vec::new();
        // What the body releases is set up last, or it would leak when another set-up fails.
        while let Some([before, sign, name, after]) =
            first_value(&body, "$!").or(first_value(&body, "$"))
        {
            let (value, variable) = (self.value(name), format!("v{}", used.len()));
            let text = value.text.replace("$$", &variable);
            let mut parts = text.split('@').map(str::trim);
            body = match (parts.next().unwrap(), parts.next(), parts.next()) {
                (expression, None, _) => format!("{before}{expression}{after}"),
                (set_up, Some(release), end) => {
                    let (release, end) =
                        (if sign == "$" { release } else { "" }, end.unwrap_or(""));
                    format!("{set_up}\n{before}{variable}{after}\n{release} {end}")
                }
            };
            used.push(value);
        }
        (body, used)
    }

    /// The programs of a template without `<<>>`, with `SUB` in place of their names.
    fn programs(&self, template: &str) -> Vec<(String, BTreeSet<String>)> {
        let (header, lines) = template.split_once('\n').unwrap();
        let main_types = self.types(header.split('+').next().unwrap()).len();
        let types = self.types(&header.replace('+', ""));
        let mut programs = Vec::new();
        for (index, text) in varied(&self.spell_groups(lines)).iter().enumerate() {
            let (outside, body): (Vec<_>, Vec<_>) =
                rows(text).partition(|row| row.starts_with('^'));
            let outside = String::from_iter(outside.iter().flat_map(|row| [row[1..].trim(), "\n"]));
            let (body, values) = self.with_values(body.join("\n"));
            let words = values.iter().flat_map(|value| value.needs.iter().copied());
            let words = words.chain(header.split_whitespace());
            let marks = BTreeSet::from_iter(
                words
                    .filter_map(|word| word.strip_prefix('!'))
                    .map(String::from),
            );
            let suits = |each: &&ProgramType| {
                let is_met = |need: &&str| match need.strip_prefix('-') {
                    Some(name) => !each.names.contains(&name),
                    None => each.names.contains(need),
                };
                values.iter().all(|value| value.needs.iter().any(is_met))
            };
            let count = match index {
                0 => types.len(),
                _ => types[..main_types].iter().filter(suits).count().max(1),
            };
            for each in types.iter().filter(suits).take(count) {
                programs.push((outside.clone() + &function(each, &body), marks.clone()));
            }
        }
        programs
    }
}

fn function(program_type: &ProgramType, body: &str) -> String {
    let (section, context) = (&program_type.section, program_type.context);
    let lines = body.lines().map(str::trim).filter(|line| !line.is_empty());
    let body = String::from_iter(lines.flat_map(|line| ["\t", line, "\n"]));
    let mut text =
        format!("SEC(\"{section}\") int SUB({context}_t *ctx)\n{{\n{body}\treturn 0;\n}}\n");
    // Such a program is loaded only as a member of a table.
    if let Some(member) = section.strip_prefix("struct_ops/") {
        text += &format!("OPERATION({member}, SUB);\n");
    }
    text
}

/// All families, in which no two programs are the same.
pub fn families() -> Vec<Family> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/linux/matrix");
    let read = |path: &Path| fs::read_to_string(here.join(path)).unwrap();
    let (types, values) = (read("types.txt".as_ref()), read("values.txt".as_ref()));
    let tables = Tables::parse(&types, &values);
    let files = fs::read_dir(here.join("families")).unwrap();
    let files = BTreeSet::from_iter(files.map(|entry| entry.unwrap().path()));
    let mut seen = HashSet::new();
    let family = |file: &Path| {
        let text = read(file);
        let templates = text.split("\n= ").skip(1).flat_map(crossed);
        let programs = templates.flat_map(|template| tables.programs(&template));
        let programs = programs.filter(|(text, _)| seen.insert(text.clone()));
        let cases = programs.enumerate().map(|(index, (text, marks))| {
            let name = format!("p{index}");
            let text = text.replace("SUB", &name);
            Case { name, text, marks }
        });
        Family {
            name: file.file_stem().unwrap().to_str().unwrap().to_owned(),
            cases: cases.collect(),
        }
    };
    files
        .iter()
        .map(|file| file.as_path())
        .map(family)
        .collect()
}
