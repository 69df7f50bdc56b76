//! Threads of our own. A global pool would not survive a fork, and would outlive its users.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// More threads than this would only cost memory.
const MAX_THREADS: usize = 256;

/// Time enough for any block but a mixed one, which is left to end by itself.
const TIME_TO_STOP: Duration = Duration::from_millis(250);

/// The number of threads that an option stands for.
pub(crate) fn thread_count(option: usize) -> usize {
    let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
    if option == 0 { cores() } else { option }.min(MAX_THREADS)
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on this thread and on up to `threads - 1` others, and returns what each made.
pub(crate) fn broadcast<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, &work).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        let mut results = vec![work()];
        for other in others {
            results.push(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}

type Job = Box<dyn FnOnce() + Send>;

/// Threads that take jobs from one queue.
///
/// They are started one by one, as jobs overlap. Allocators keep freed memory by thread, so a thread
/// that a memory limit has no use for would still cost some.
#[derive(Debug)]
pub(crate) struct Pool {
    jobs: Sender<Job>,
    queue: Arc<Mutex<Receiver<Job>>>,
    /// Each thread holds a sender and sends nothing, so this tells when all have stopped.
    running: (Sender<()>, Mutex<Receiver<()>>),
    threads: Vec<JoinHandle<()>>,
    process: u32,
}

impl Pool {
    /// A pool of one thread, if the system gives us one.
    pub(crate) fn start() -> Option<Self> {
        let ((jobs, queue), (running, stopped)) = (mpsc::channel(), mpsc::channel());
        let (queue, running) = (Arc::new(Mutex::new(queue)), (running, Mutex::new(stopped)));
        let mut pool = Self { jobs, queue, running, threads: Vec::new(), process: 0 };
        pool.grow_to(1);
        // Only now, since a platform without threads may have no process numbers either.
        (!pool.threads.is_empty()).then(|| Self { process: std::process::id(), ..pool })
    }

    pub(crate) fn size(&self) -> usize {
        self.threads.len()
    }

    pub(crate) fn grow_to(&mut self, threads: usize) {
        let spawn = |_| {
            let (queue, running) = (Arc::clone(&self.queue), self.running.0.clone());
            let work = move || {
                std::iter::from_fn(|| lock(&queue).recv().ok()).for_each(|job| job());
                drop(running);
            };
            thread::Builder::new().spawn(work).ok()
        };
        self.threads.extend((self.threads.len()..threads).map_while(spawn));
    }

    pub(crate) fn run(&self, job: impl FnOnce() + Send + 'static) {
        // The pool holds the queue, so this cannot fail.
        _ = self.jobs.send(Box::new(job));
    }

    /// Whether this is the copy in a forked child, which has none of the threads.
    pub(crate) fn is_forked(&self) -> bool {
        self.process != std::process::id()
    }

    /// Drops the jobs that have not started, and ends the threads.
    pub(crate) fn stop(self) {
        let Self { jobs, queue, running: (running, stopped), threads, .. } = self;
        drop((jobs, running));
        lock(&queue).try_iter().for_each(drop);
        if lock(&stopped).recv_timeout(TIME_TO_STOP) == Err(RecvTimeoutError::Disconnected) {
            threads.into_iter().for_each(|thread| drop(thread.join()));
        }
    }
}
