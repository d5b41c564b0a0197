//! Shell completions, man pages and docs/commands.md, all made from the definitions of the flags.

use std::fmt::{self, Formatter};
use std::fs;

use amcr_engine::printable;
use clap::builder::StyledStr;
use clap::{Arg, Command, CommandFactory};

use crate::args::{Arguments, ManualCommand};
use crate::failure::Failure;
use crate::terminal;

pub(crate) fn run(command: &ManualCommand) -> Result<(), Failure> {
    let mut amcr = visible_commands();
    match command {
        ManualCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut amcr, "amcr", &mut script);
            terminal::print(String::from_utf8_lossy(&script).trim_end());
        }
        ManualCommand::ManPages { folder } => fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(amcr, folder))
            .map_err(|cause| {
                let folder = printable(&folder.to_string_lossy());
                Failure::usage(format!("{folder}: cannot write the man pages: {cause}"))
            })?,
        ManualCommand::Reference => {
            amcr.build();
            terminal::print(fmt::from_fn(|f| reference(&amcr, f)).to_string().trim_end());
        }
    }
    Ok(())
}

/// Completion scripts would otherwise offer the hidden ones too.
fn visible_commands() -> Command {
    let all = Arguments::command();
    Command::new("amcr")
        .version(env!("CARGO_PKG_VERSION"))
        .about(all.get_about().cloned().unwrap_or_default())
        .after_help(all.get_after_help().cloned().unwrap_or_default())
        .args(all.get_arguments().cloned())
        .subcommands(all.get_subcommands().filter(|command| !command.is_hide_set()).cloned())
        .subcommand_required(true)
        .disable_help_subcommand(true)
}

fn reference(amcr: &Command, f: &mut Formatter) -> fmt::Result {
    writeln!(f, "# Commands\n")?;
    writeln!(
        f,
        "<!-- Made from the flags' definitions: cargo run -- reference > docs/commands.md -->\n"
    )?;
    writeln!(f, "`amcr COMMAND --help` gives the same as this page.\n")?;
    writeln!(f, "| Command | What it does |\n| --- | --- |")?;
    for command in leaves(amcr) {
        let (name, about) = (full_name(command), escaped(command.get_about()));
        writeln!(f, "| [`{name}`](#{}) | {about} |", name.replace(' ', "-"))?;
    }
    leaves(amcr).into_iter().try_for_each(|command| section(command, f))?;
    writeln!(f, "\n## Flags of every command")?;
    table(amcr.get_arguments().filter(|flag| flag.is_global_set()), f)
}

fn leaves(command: &Command) -> Vec<&Command> {
    if command.has_subcommands() {
        command.get_subcommands().filter(|inner| !inner.is_hide_set()).flat_map(leaves).collect()
    } else {
        vec![command]
    }
}

fn full_name(command: &Command) -> &str {
    command.get_bin_name().unwrap_or(command.get_name())
}

fn section(command: &Command, f: &mut Formatter) -> fmt::Result {
    let about = escaped(command.get_long_about().or(command.get_about()));
    let usage = command.clone().render_usage().to_string();
    writeln!(f, "\n## {}\n\n{}.\n", full_name(command), about.trim_end_matches('.'))?;
    writeln!(f, "```text\n{usage}")?;
    if let Some(examples) = command.get_after_help() {
        writeln!(f, "\n{examples}")?;
    }
    writeln!(f, "```")?;

    let is_own =
        |flag: &&Arg| !flag.is_hide_set() && !flag.is_global_set() && flag.get_id() != "help";
    let flags = || command.get_arguments().filter(is_own);
    let mut headings = vec![None];
    for heading in flags().map(Arg::get_help_heading) {
        if !headings.contains(&heading) {
            headings.push(heading);
        }
    }
    for heading in headings {
        if let Some(heading) = heading {
            writeln!(f, "\n### {heading}")?;
        }
        table(flags().filter(|flag| flag.get_help_heading() == heading), f)?;
    }
    Ok(())
}

fn table<'a>(flags: impl Iterator<Item = &'a Arg>, f: &mut Formatter) -> fmt::Result {
    for (row, flag) in flags.enumerate() {
        if row == 0 {
            writeln!(f, "\n| Argument | Meaning | Default |\n| --- | --- | --- |")?;
        }
        let help = escaped(flag.get_long_help().or(flag.get_help()));
        let described = help.strip_suffix(']').and_then(|help| help.rsplit_once(" [default: "));
        let (meaning, default) = match described {
            Some((meaning, default)) => (meaning, default.to_owned()),
            None if flag.is_required_set() => (&*help, "required".to_owned()),
            None if !flag.get_action().takes_values() => (&*help, String::new()),
            None => {
                let values = flag.get_default_values().iter().map(|value| value.to_string_lossy());
                (&*help, values.collect::<Vec<_>>().join(", "))
            }
        };
        let written = flag.to_string().replace(['<', '>'], "").replace('|', "\\|");
        write!(f, "| `{written}` | {meaning}")?;
        for value in flag.get_possible_values().iter().filter(|value| !value.is_hide_set()) {
            let colon = if value.get_help().is_some() { ": " } else { "" };
            write!(f, "<br>`{}`{colon}{}", value.get_name(), escaped(value.get_help()))?;
        }
        writeln!(f, " | {default} |")?;
    }
    Ok(())
}

/// On one line, and fit for a cell of a table.
fn escaped(text: Option<&StyledStr>) -> String {
    let text = text.map(StyledStr::to_string).unwrap_or_default();
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace('|', "\\|")
}
