//! Enumerates the parts of a multiset that a variable can take.

use super::choice::Chooser;
use crate::bytecode::{Bytecode, SubbagSpec};
use crate::store::{Entry, Id, Store};
use smallvec::SmallVec;

/// The state after the first part was given. Most matches need no other, so the digits that count
/// through the others are set up only when a second is asked for.
const FIRST_GIVEN: Id = Id::TRUE;

/// One element that can be in the part. The counts run down like the digits of an odometer.
#[derive(Clone, Copy)]
struct Digit {
    element: Id,
    most: usize,
    first: usize,
    now: usize,
}

impl Chooser {
    #[inline(never)]
    pub(super) fn subbag(
        &mut self,
        store: &mut Store,
        registers: &mut [Id],
        bytecode: &Bytecode,
        spec: u32,
    ) -> bool {
        let spec = &bytecode.subbags[spec as usize];
        let (bag, dst) = (registers[spec.bag as usize], spec.dst as usize);
        let state = registers[dst + 2];
        let is_plain = !self.is_random(spec.owner)
            && spec.times == 1
            && spec.sorts.is_none()
            && !spec.at_most_one;
        if state == Id::ZERO && is_plain {
            let [part, rest] = if spec.halves { store.halve(bag) } else { [bag, Id::NONE] };
            registers[dst..][..3].copy_from_slice(&[
                store.close_bag(spec.op, part),
                rest,
                FIRST_GIVEN,
            ]);
            return true;
        }
        let mut digits = match state {
            Id::ZERO | FIRST_GIVEN => self.first_digits(store, bag, spec),
            _ => store.words(state).as_chunks().0.iter().map(Digit::from_words).collect(),
        };
        if state != Id::ZERO {
            if spec.at_most_one {
                next_single(&mut digits)
            } else {
                count_down(&mut digits)
            }
            if spec.only_largest || digits.iter().all(|digit| digit.now == digit.first) {
                return false;
            }
        }
        if spec.at_least_one && digits.is_empty() {
            return false;
        }
        let entries = |times: usize| -> SmallVec<[Entry; 8]> {
            let chosen = digits.iter().filter(|digit| digit.now > 0);
            chosen.map(|digit| [digit.element, Id::count(digit.now * times)]).collect()
        };
        let part = store.part_of(bag, &entries(1));
        registers[dst] = store.close_bag(spec.op, part);
        registers[dst + 1] = store.without_sorted(bag, &entries(spec.times));
        registers[dst + 2] = match state == Id::ZERO && !self.is_random(spec.owner) {
            true => FIRST_GIVEN,
            false => store.raw(digits.iter().map(Digit::words).collect::<Vec<_>>().as_flattened()),
        };
        true
    }

    fn first_digits(&mut self, store: &Store, bag: Id, spec: &SubbagSpec) -> Vec<Digit> {
        let qualifies = |&[element, count]: &Entry| {
            count.as_count() >= spec.times
                && spec.sorts.as_ref().is_none_or(|sorts| sorts.contains(&store.sort(element)))
        };
        let digit = |[element, count]: Entry| Digit {
            element,
            most: count.as_count() / spec.times,
            first: 0,
            now: 0,
        };
        let mut digits: Vec<_> =
            store.all_entries(bag).iter().copied().filter(qualifies).map(digit).collect();
        let mut random = self.random_for(spec.owner).filter(|_| !spec.only_largest);
        let single =
            spec.at_most_one.then(|| random.as_mut().map_or(0, |r| r.usize(..=digits.len())));
        let taken_first = if spec.halves { digits.len().div_ceil(2) } else { digits.len() };
        for (index, digit) in digits.iter_mut().enumerate() {
            digit.now = match (single, &mut random) {
                (Some(single), _) => usize::from(index == single),
                (None, Some(random)) => random.usize(..=digit.most),
                (None, None) => {
                    if index < taken_first {
                        digit.most
                    } else {
                        0
                    }
                }
            };
            digit.first = digit.now;
        }
        digits
    }
}

impl Digit {
    fn words(&self) -> [Id; 4] {
        [self.element, Id::count(self.most), Id::count(self.first), Id::count(self.now)]
    }

    fn from_words(&[element, most, first, now]: &[Id; 4]) -> Digit {
        Digit { element, most: most.as_count(), first: first.as_count(), now: now.as_count() }
    }
}

/// From the empty part this wraps around to the largest.
fn count_down(digits: &mut [Digit]) {
    for digit in digits.iter_mut().rev() {
        if digit.now > 0 {
            digit.now -= 1;
            return;
        }
        digit.now = digit.most;
    }
}

/// Goes through the elements one by one, then none, then wraps around.
fn next_single(digits: &mut [Digit]) {
    let next = digits.iter().position(|digit| digit.now > 0).map_or(0, |index| index + 1);
    for (index, digit) in digits.iter_mut().enumerate() {
        digit.now = usize::from(index == next);
    }
}
