//! Running blocks on threads while keeping their order.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError, mpsc};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// More threads than this would only cost memory.
const MAX_THREADS: usize = 256;

/// The number of threads that an option stands for.
pub(crate) fn thread_count(option: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    if option == 0 { cores() } else { option }.min(MAX_THREADS)
}

/// A pool of our own, since a global one would not survive a fork. `None` means work in place.
pub(crate) fn pool(threads: usize) -> Option<ThreadPool> {
    (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok()).flatten()
}

/// A queue of jobs whose results come out in the order in which they went in.
#[derive(Debug)]
pub(crate) struct Pipeline<T> {
    threads: usize,
    pool: Option<ThreadPool>,
    /// The mutex is never contended. It lets the adapters be `Sync`.
    results: VecDeque<Mutex<mpsc::Receiver<T>>>,
}

impl<T: Send + 'static> Pipeline<T> {
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads: thread_count(threads), pool: None, results: VecDeque::new() }
    }

    /// Whether there is work for every thread, and a little in hand for the first to finish.
    pub(crate) fn is_full(&self) -> bool {
        self.results.len() >= if self.threads == 1 { 1 } else { self.threads + 2 }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.results.is_empty()
    }

    /// Starts a job. Threads are only made once `more_to_come`, so a short input costs none.
    pub(crate) fn push(&mut self, more_to_come: bool, job: impl FnOnce() -> T + Send + 'static) {
        if more_to_come && self.pool.is_none() {
            self.pool = pool(self.threads);
        }
        let (sender, receiver) = mpsc::sync_channel(1);
        // Sending fails only if the pipeline was dropped, and then nobody wants the result.
        let run = move || drop(sender.send(job()));
        match &self.pool {
            Some(pool) => pool.spawn_fifo(run),
            None => run(),
        }
        self.results.push_back(Mutex::new(receiver));
    }

    /// Waits for the oldest job.
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.results.pop_front()?.into_inner().unwrap_or_else(PoisonError::into_inner).recv().ok()
    }
}
