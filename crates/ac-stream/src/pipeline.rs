//! Running blocks on threads while keeping their order.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{io, mem};

use crate::Error;
use crate::threads::{Pool, lock, thread_count};

/// How long to wait for a job.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wait {
    No,
    /// Between two looks at an input that has paused.
    Briefly,
    UntilDone,
}

/// A queue of jobs whose results come out in the order in which they went in.
#[derive(Debug)]
pub(crate) struct Pipeline<T> {
    threads: usize,
    /// Without one, jobs run in place.
    pool: Option<Pool>,
    /// The mutex is never contended. It lets the adapters be `Sync`.
    results: VecDeque<Mutex<Receiver<T>>>,
}

impl<T: Send + 'static> Pipeline<T> {
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads: thread_count(threads), pool: None, results: VecDeque::new() }
    }

    /// Whether there is work for every thread, and a little in hand for the first to finish.
    pub(crate) fn is_full(&self) -> bool {
        self.results.len() >= if self.pool.is_some() { self.threads + 2 } else { 1 }
    }

    /// Whether it has threads, or may start them.
    pub(crate) fn is_threaded(&self) -> bool {
        self.threads > 1
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.results.is_empty()
    }

    /// Keeps to so many threads from now on. If it has more, its jobs must come out first.
    pub(crate) fn try_narrow_to(&mut self, threads: usize) -> bool {
        let has_more = self.pool.as_ref().is_some_and(|pool| pool.size() > threads);
        if has_more && !self.is_empty() {
            return false;
        }
        self.pool.take_if(|_| has_more).into_iter().for_each(Pool::stop);
        self.threads = self.threads.min(threads);
        true
    }

    /// Fails in a forked child, where a job would be awaited for ever.
    pub(crate) fn check_process(&self) -> Result<(), Error> {
        if self.pool.as_ref().is_some_and(Pool::is_forked) {
            let text = "this stream's threads belong to the process from which this one was forked";
            return Err(Error::Io(io::Error::other(text)));
        }
        Ok(())
    }

    /// Starts a job. Threads are only made once `more_to_come`, so a short input costs none.
    pub(crate) fn push(&mut self, more_to_come: bool, job: impl FnOnce() -> T + Send + 'static) {
        if more_to_come && self.threads > 1 && self.pool.is_none() {
            self.pool = Pool::start();
        }
        let (sender, receiver) = mpsc::sync_channel(1);
        self.results.push_back(Mutex::new(receiver));
        // Sending fails only if the pipeline was dropped, and then nobody wants the result.
        let run = move || drop(sender.send(job()));
        let Some(pool) = &mut self.pool else { return run() };
        pool.grow_to(self.threads.min(self.results.len()));
        pool.run(run);
    }

    /// The result of the oldest job, if there is one and it is done in time.
    pub(crate) fn pop(&mut self, wait: Wait) -> Option<T> {
        let time = match wait {
            Wait::No => Duration::ZERO,
            Wait::Briefly => Duration::from_millis(2),
            Wait::UntilDone => Duration::MAX,
        };
        let result = lock(self.results.front()?).recv_timeout(time);
        assert!(!matches!(result, Err(RecvTimeoutError::Disconnected)), "a job has panicked");
        result.ok().inspect(|_| drop(self.results.pop_front()))
    }
}

impl<T> Drop for Pipeline<T> {
    fn drop(&mut self) {
        let results = mem::take(&mut self.results);
        match self.pool.take() {
            // Threads that are no more may hold locks in these.
            Some(pool) if pool.is_forked() => mem::forget((pool, results)),
            Some(pool) => pool.stop(),
            None => {}
        }
    }
}
