//! Items that are made on any thread, and then pass a row of stations in order.
//!
//! A station works on one item at a time, but different stations work at once. So two serial jobs
//! take only as long as the slower. No thread ever blocks: one that finds no job leaves, and one
//! that finds more than it can do calls another.

use super::error::Error;
use super::lock::lock;
use rayon::Scope;
use std::collections::VecDeque;
use std::sync::Mutex;

/// Each further thread allows this many more items on the way, so that none waits for a slow one.
const ITEMS_PER_THREAD: usize = 12;

/// The first error to occur, at any station, stops the conveyor.
pub type Station<'a, Item> = &'a mut (dyn FnMut(&mut Item) -> Result<(), Error> + Send);

struct Conveyor<'a, Item, Make> {
    state: Mutex<State<'a, Item>>,
    make: Make,
}

struct State<'a, Item> {
    /// The items that are on the way, from number `first` on. `None` is one that a thread has.
    items: VecDeque<Option<Item>>,
    first: usize,
    count: usize,
    spare: Vec<Item>,
    stops: Vec<Stop<'a, Item>>,
    /// How many more threads may be called.
    absent_threads: usize,
    most_items: usize,
    outcome: Result<(), Error>,
}

struct Stop<'a, Item> {
    /// `None` while a thread works at it.
    station: Option<Station<'a, Item>>,
    /// The number of the first item that has not passed.
    next: usize,
}

/// An item with its number, and the station for it with its place. A new item has no station.
struct Job<'a, Item> {
    number: usize,
    item: Item,
    station: Option<(usize, Station<'a, Item>)>,
}

/// Makes the items with the numbers below `count`, and takes each through the stations. `make` gets
/// an old item to fill anew. It runs on the current thread pool.
pub fn run<'a, Item: Default + Send + 'a>(
    count: usize,
    make: impl Fn(usize, &mut Item) + Sync,
    stations: impl IntoIterator<Item = Station<'a, Item>>,
) -> Result<(), Error> {
    let absent_threads = rayon::current_num_threads() - 1;
    let stops = stations.into_iter().map(|station| Stop { station: Some(station), next: 0 });
    let state = State {
        items: VecDeque::new(),
        first: 0,
        count,
        spare: Vec::new(),
        stops: stops.collect(),
        absent_threads,
        most_items: 1 + ITEMS_PER_THREAD * absent_threads,
        outcome: Ok(()),
    };
    let conveyor = Conveyor { state: Mutex::new(state), make };
    rayon::scope(|scope| conveyor.work(scope));
    std::mem::replace(&mut lock(&conveyor.state).outcome, Ok(()))
}

impl<Item: Default + Send, Make: Fn(usize, &mut Item) + Sync> Conveyor<'_, Item, Make> {
    fn work<'s>(&'s self, scope: &Scope<'s>) {
        let mut state = lock(&self.state);
        while let Some(mut job) = state.take_job() {
            let needs_help = state.absent_threads > 0 && state.has_job();
            state.absent_threads -= usize::from(needs_help);
            drop(state);
            if needs_help {
                scope.spawn(|scope| self.work(scope));
            }
            let mut outcome = Ok(());
            match &mut job.station {
                Some((_, station)) => outcome = station(&mut job.item),
                None => (self.make)(job.number, &mut job.item),
            }
            state = lock(&self.state);
            state.end_job(job, outcome);
        }
        state.absent_threads += 1;
    }
}

impl<'a, Item: Default> State<'a, Item> {
    /// The last station that is free and whose next item has arrived.
    fn ready_stop(&self) -> Option<usize> {
        (0..self.stops.len()).rev().find(|at| {
            let Stop { station, next } = &self.stops[*at];
            let has_passed_others = *at == 0 || *next < self.stops[at - 1].next;
            let item = self.items.get(next - self.first);
            station.is_some() && has_passed_others && item.is_some_and(Option::is_some)
        })
    }

    fn has_job(&self) -> bool {
        let can_make = self.items.len() < self.most_items.min(self.count - self.first);
        self.outcome.is_ok() && (can_make || self.ready_stop().is_some())
    }

    fn take_job(&mut self) -> Option<Job<'a, Item>> {
        if !self.has_job() {
            return None;
        }
        if let Some(at) = self.ready_stop() {
            let number = self.stops[at].next;
            let item = self.items[number - self.first].take()?;
            let station = self.stops[at].station.take()?;
            return Some(Job { number, item, station: Some((at, station)) });
        }
        let number = self.first + self.items.len();
        self.items.push_back(None);
        Some(Job { number, item: self.spare.pop().unwrap_or_default(), station: None })
    }

    fn end_job(
        &mut self,
        Job { number, item, station }: Job<'a, Item>,
        outcome: Result<(), Error>,
    ) {
        self.items[number - self.first] = Some(item);
        let Some((at, station)) = station else { return };
        self.stops[at] = Stop { station: Some(station), next: number + 1 };
        if at + 1 == self.stops.len() {
            self.spare.extend(self.items.pop_front().flatten());
            self.first += 1;
        }
        if self.outcome.is_ok() {
            self.outcome = outcome;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The running sums of the squares, by a conveyor whose last station fails after `most`.
    fn sums(threads: usize, most: usize) -> (Vec<usize>, bool) {
        let (mut sum, mut sums) = (0, Vec::new());
        let square = |number: usize, item: &mut usize| {
            (0..number % 5).for_each(|_| std::thread::yield_now());
            *item = number * number;
        };
        let mut add = |item: &mut usize| {
            sum += *item;
            *item = sum;
            Ok(())
        };
        let mut keep = |item: &mut usize| {
            sums.push(*item);
            if sums.len() == most { Err(Error::bad_input("enough")) } else { Ok(()) }
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let outcome = pool.install(|| run(500, square, [&mut add as Station<usize>, &mut keep]));
        (sums, outcome.is_ok())
    }

    #[test]
    fn items_pass_each_station_in_order_until_an_error() {
        let expected = Vec::from_iter((0..500).map(|n| n * (n + 1) * (2 * n + 1) / 6));
        for threads in [1, 2, 3, 16, 64] {
            assert_eq!(sums(threads, usize::MAX), (expected.clone(), true));
            assert_eq!(sums(threads, 123), (expected[..123].to_vec(), false));
        }
    }
}
