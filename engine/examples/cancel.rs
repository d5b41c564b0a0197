//! Cancels a job again and again at later moments, and says how long it took to stop.
//!
//!     cargo run --release --example cancel -- X Y FOLDER

#![expect(clippy::print_stdout, reason = "it is a program")]

use std::time::{Duration, Instant};

use amcr_engine::{Dataset, ErrorKind, Place, Settings, Tune};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [x, y, folder] = &arguments[..] else { return Err("give X, Y and a new folder".into()) };
    let data = Dataset::from_files(x, y)?;
    let settings = Settings { tune: Tune::Cv, ..Default::default() }.check()?;

    let mut longest = Duration::ZERO;
    for turn in 0.. {
        let place = Place::default().writing_to(folder);
        let job = amcr_engine::start(data.clone(), settings.clone(), place)?;
        std::thread::sleep(turn * Duration::from_millis(70));
        let asked = Instant::now();
        job.cancel();
        match job.wait() {
            Err(error) if error.kind() == ErrorKind::Cancelled => {
                longest = longest.max(asked.elapsed());
            }
            ending => {
                let resumed = ending?.resumed_shards();
                println!(
                    "It stopped {turn} times, within {longest:.2?}, and kept {resumed} shards."
                );
                break;
            }
        }
    }
    Ok(())
}
