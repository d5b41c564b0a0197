//! What the engine logs of workers, journals and locks, kept until a call is polled.

use std::fmt::Debug;
use std::sync::{Mutex, Once, PoisonError};

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::Layer;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, SubscriberExt};

/// Beyond so many, no one is polling.
const MOST_KEPT: usize = 1000;

/// Each with whether it is a warning. A line does not know its call, so any call takes it.
static LINES: Mutex<Vec<(bool, String)>> = Mutex::new(Vec::new());

struct Keeper;

impl<S: Subscriber> Layer<S> for Keeper {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let (mut message, mut details) = (String::new(), Vec::new());
        event.record(&mut |field: &Field, value: &dyn Debug| match field.name() {
            "message" => message = format!("{value:?}"),
            name => details.push(format!("{name}: {value:?}")),
        });
        if !details.is_empty() {
            message += &format!(" ({})", details.join(", "));
        }
        let mut lines = LINES.lock().unwrap_or_else(PoisonError::into_inner);
        if lines.len() < MOST_KEPT {
            lines.push((*event.metadata().level() <= Level::WARN, message));
        }
    }
}

pub(crate) fn start_keeping() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let ours = Targets::new().with_target("amcr", Level::INFO);
        let subscriber = tracing_subscriber::registry().with(Keeper).with(ours);
        let _ = tracing::subscriber::set_global_default(subscriber);
    });
}

pub(crate) fn take_lines() -> Vec<(bool, String)> {
    std::mem::take(&mut LINES.lock().unwrap_or_else(PoisonError::into_inner))
}
