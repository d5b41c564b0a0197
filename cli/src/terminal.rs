//! All that is printed: logs and progress on standard error, results on standard output.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

use amcr_engine::{Progress, Reading, printable};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tracing::field::Field;
use tracing::{Event, Level, Subscriber, info, warn};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::registry::LookupSpan;
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{Layer, filter};

use crate::args::{LogFlags, LogFormat};

pub(crate) const LINE_EVERY: Duration = Duration::from_secs(10);
/// More than a plain fit has. Folds and half-samples make thousands, too many for a person to read.
const ANNOUNCED_TASKS: usize = 24;
/// That there are no workers. Those that are already running take a moment to connect.
const FIRST_WARNING: Duration = Duration::from_secs(2);

/// Hidden unless a person is watching.
static BAR: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);
static FORMAT: OnceLock<LogFormat> = OnceLock::new();

pub(crate) fn start_logging(flags: &LogFlags) {
    let format = *FORMAT.get_or_init(|| flags.log_format);
    if format == LogFormat::Text && !flags.quiet && io::stderr().is_terminal() {
        BAR.set_style(
            ProgressStyle::with_template("{msg:<36} {wide_bar} {pos}/{len} {elapsed}")
                .expect("the template is valid"),
        );
        BAR.set_draw_target(ProgressDrawTarget::stderr());
    }
    let layer =
        tracing_subscriber::fmt::layer().with_writer(|| AboveBar).log_internal_errors(false);
    let layer = match format {
        LogFormat::Text => layer.event_format(Plain).boxed(),
        LogFormat::Json => layer.json().flatten_event(true).with_target(false).boxed(),
    };
    let ours = filter::Targets::new()
        .with_target("amcr", if flags.quiet { Level::WARN } else { Level::INFO });
    // An interpreter may have a log already.
    let _ = tracing_subscriber::registry().with(layer).with(ours).try_init();
    if format == LogFormat::Json {
        // Whatever collects the log expects nothing but JSON.
        std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
    }
}

pub(crate) fn log_format() -> LogFormat {
    FORMAT.get().copied().unwrap_or(LogFormat::Text)
}

/// A reader that has gone away, as `head` does, is no failure of ours.
pub(crate) fn print(text: impl fmt::Display) {
    clear_progress();
    let _ = writeln!(io::stdout(), "{text}");
}

pub(crate) fn clear_progress() {
    BAR.finish_and_clear();
}

/// A bar of megabytes on a terminal; elsewhere a line every ten seconds.
pub(crate) fn reading_display() -> impl FnMut(amcr_engine::Event) + Send {
    let mut last_line = Instant::now();
    move |event| {
        let amcr_engine::Event::Reading(Reading { file, bytes_read, bytes, .. }) = event else {
            return;
        };
        let megabytes_read = bytes_read.div_ceil(1_000_000);
        let megabytes = bytes.map(|bytes| bytes.div_ceil(1_000_000));
        let name = printable(&file.file_name().unwrap_or_default().to_string_lossy());
        BAR.set_length(megabytes.unwrap_or(megabytes_read));
        BAR.set_position(megabytes_read);
        BAR.set_message(format!("reading {name} (MB)"));
        if BAR.is_hidden() && last_line.elapsed() >= LINE_EVERY {
            last_line = Instant::now();
            info!(megabytes_read, megabytes, "reading {name}");
        }
    }
}

/// A bar on a terminal; elsewhere a line at each task and every ten seconds.
pub(crate) struct ProgressDisplay {
    task: String,
    tasks: usize,
    last_line: Instant,
    others_can_join: bool,
    next_warning: Duration,
}

impl ProgressDisplay {
    pub(crate) fn new(others_can_join: bool) -> Self {
        let (task, last_line) = (String::new(), Instant::now());
        Self { task, tasks: 0, last_line, others_can_join, next_warning: FIRST_WARNING }
    }

    pub(crate) fn show(&mut self, progress: &Progress) {
        let &Progress { ref task, shards_done, shards, workers, alone_for, .. } = progress;
        let is_new = *task != self.task;
        if is_new {
            self.tasks += 1;
            task.clone_into(&mut self.task);
            BAR.set_length(shards as u64);
            BAR.set_message(self.task.clone());
        }
        BAR.set_position(shards_done as u64);
        let is_announced = self.tasks <= ANNOUNCED_TASKS || log_format() == LogFormat::Json;
        if BAR.is_hidden() && (is_new && is_announced || self.last_line.elapsed() >= LINE_EVERY) {
            self.last_line = Instant::now();
            info!(shards_done, shards, workers, "{task}");
        }

        if workers > 0 {
            self.next_warning = FIRST_WARNING;
        } else if alone_for >= self.next_warning {
            self.next_warning += 3 * LINE_EVERY;
            let awaited =
                if self.others_can_join { "`amcr worker --connect`" } else { "the local ones" };
            warn!(seconds = alone_for.as_secs(), "no workers are connected; waiting for {awaited}");
        }
    }
}

struct AboveBar;

impl Write for AboveBar {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        BAR.suspend(|| io::stderr().write_all(line)).map(|()| line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `warning: message (name: value, …)`, then `help: …` if there is any.
struct Plain;

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static>
    FormatEvent<S, N> for Plain
{
    fn format_event(&self, _: &FmtContext<S, N>, mut out: Writer, event: &Event) -> fmt::Result {
        let (mut message, mut help, mut details) = (String::new(), String::new(), Vec::new());
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| match field.name() {
            "message" => message = format!("{value:?}"),
            "help" => help = format!("\nhelp: {value:?}"),
            name => details.push(format!("{}: {value:?}", name.replace('_', " "))),
        });
        let label = match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            _ => "",
        };
        let details =
            if details.is_empty() { String::new() } else { format!(" ({})", details.join(", ")) };
        writeln!(out, "{label}{message}{details}{help}")
    }
}
