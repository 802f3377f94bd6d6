//! The limit on time, which bounds the work that steps do not count.
//!
//! One step can cost as much as the graph is large, and some cost its square. So every loop whose
//! rounds may each cross the graph asks [`Machine::in_time`]. That reads the clock only now and
//! then, and never for an ordinary input. Once time is up the store counts as full, which ends
//! every loop that checks for room, and the realizer discards whatever answer comes out.

use std::cell::Cell;
use std::time::Duration;

use super::machine::{Machine, Stop};
use crate::fuf::layout::{TRAIL_ENTRY, choice, register};
use crate::platform::processor_time;
use crate::poll::Poll;

#[derive(Default)]
pub(crate) struct Clock {
    /// The number of steps after which the limits are next looked at.
    pub checkpoint: u64,
    ticks_left: Cell<u32>,
    /// The thread's processor time at the first reading.
    start: Cell<Option<Duration>>,
    is_up: Cell<bool>,
    /// It is asked at each reading, and can end the time early.
    pub poll: Poll,
}

impl Clock {
    pub fn restart(&self) {
        self.start.set(None);
        self.is_up.set(false);
    }

    pub fn is_up(&self) -> bool {
        self.is_up.get()
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub(crate) fn in_time(&self) -> bool {
        let Some(left) = self.clock.ticks_left.get().checked_sub(1) else {
            return self.read_clock();
        };
        self.clock.ticks_left.set(left);
        true
    }

    pub(crate) fn wind_clock(&mut self) {
        let interval = self.interval();
        self.clock.ticks_left.set(interval);
        self.clock.checkpoint =
            self.settings.step_limit.min(self.stats.steps + u64::from(interval));
    }

    #[cold]
    pub(crate) fn pass_checkpoint(&mut self) -> Result<(), Stop> {
        if self.stats.steps > self.settings.step_limit {
            return Err(Stop::Steps(self.settings.step_limit));
        }
        if !self.read_clock() {
            return self.check_room();
        }
        self.wind_clock();
        Ok(())
    }

    /// The ticks between two readings: the fewer, the more each of them may cost.
    fn interval(&self) -> u32 {
        let trail =
            self.store.get(register::TRAIL) - self.store.get(self.arena.bottom + choice::TOPS);
        let size = self.input.size() + (trail / TRAIL_ENTRY) as usize;
        (2048 >> (size >> 13).max(1).ilog2().min(8)) as u32
    }

    #[cold]
    pub(crate) fn read_clock(&self) -> bool {
        let clock = &self.clock;
        if !clock.is_up() {
            let now = processor_time();
            let start = clock.start.get().unwrap_or(now);
            clock.start.set(Some(start));
            let is_late = now.saturating_sub(start) > self.settings.time_limit;
            clock.is_up.set(is_late || clock.poll.asks_to_stop());
        }
        // Backtracking takes back no name, so names too can grow without end.
        let may_go_on = !clock.is_up() && self.names.size() as u64 <= self.settings.memory_limit;
        clock.ticks_left.set(if may_go_on { self.interval() } else { 0 });
        if !may_go_on {
            self.store.put(register::LIMITS, 0);
        }
        may_go_on
    }
}
