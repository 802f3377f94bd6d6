//! Tells when a run is long enough for native code to save what it costs to compile.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// LLVM's processor time for any module, and for each unit of its size.
const COMPILE_TIME_BASE: Duration = Duration::from_millis(40);
const COMPILE_TIME_PER_INSTRUCTION: Duration = Duration::from_micros(250);

/// The share of the interpreter's time that native code saves.
const SHARE_SAVED: f64 = 0.5;

/// The share of the break-even time that must be spent before the rest of a run is estimated.
/// Otherwise one slow input at the start would decide.
const SAMPLE: f64 = 0.05;

/// Asking for the processor time is a system call, which is too slow for every input.
const LOOK_EVERY_MILLISECONDS: u64 = 5;

/// The account of one run. It counts processor time, so waiting for input earns nothing.
pub struct Payoff {
    break_even: Duration,
    /// As much of the input as is known to be there.
    total_bytes: u64,
    done_bytes: AtomicU64,
    start: Instant,
    processor_time_at_start: Duration,
    /// In milliseconds from the start.
    next_look: AtomicU64,
}

impl Payoff {
    /// For a module of this [size](fufcc_driver::Module::size), and a run that starts now.
    pub fn new(size: usize, total_bytes: u64) -> Self {
        let cost = COMPILE_TIME_BASE + COMPILE_TIME_PER_INSTRUCTION.mul_f64(size as f64);
        Self {
            break_even: cost.div_f64(SHARE_SAVED),
            total_bytes,
            done_bytes: 0.into(),
            start: Instant::now(),
            processor_time_at_start: processor_time(),
            next_look: 0.into(),
        }
    }

    /// Counts an input of this length, which is about to be run.
    pub fn is_reached(&self, bytes: usize) -> bool {
        let done_bytes = self.done_bytes.fetch_add(bytes as u64, Relaxed);
        let now = self.start.elapsed().as_millis() as u64;
        if now < self.next_look.load(Relaxed) {
            return false;
        }
        self.next_look.store(now + LOOK_EVERY_MILLISECONDS, Relaxed);
        self.pays(processor_time().saturating_sub(self.processor_time_at_start), done_bytes)
    }

    fn pays(&self, spent: Duration, done_bytes: u64) -> bool {
        let share = spent.div_duration_f64(self.break_even);
        let share_at_end = share * self.total_bytes as f64 / done_bytes.max(1) as f64;
        share >= 1.0 || (share >= SAMPLE && share_at_end >= 1.0)
    }
}

/// That of all this process's threads.
fn processor_time() -> Duration {
    // SAFETY: zeros are a valid `timespec`, and the call only fills it in.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time);
        time
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_is_done_or_surely_ahead_pays() {
        for (share_spent, done_bytes, total_bytes, pays) in [
            (0.9, 10, 0, false),
            (1.1, 10, 0, true),
            (0.2, 10, 40, false),
            (0.2, 10, 60, true),
            (SAMPLE / 2.0, 1, u64::MAX, false),
        ] {
            let payoff = Payoff::new(1000, total_bytes);
            let spent = payoff.break_even.mul_f64(share_spent);
            assert_eq!(payoff.pays(spent, done_bytes), pays, "{share_spent} {total_bytes}");
        }
    }
}
