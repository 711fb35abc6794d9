use super::{SignatureError, Sort};

/// The subsort order. Each kind is one more sort, numbered after the declared ones.
#[derive(Clone, Debug)]
pub(super) struct SortHierarchy {
    names: Vec<Box<str>>,
    subsorts: Vec<(Sort, Sort)>,
    declared: usize,
    /// One row of `stride` words for each sort, with a bit for each sort at or above it.
    above: Vec<u64>,
    stride: usize,
    kinds: Vec<Sort>,
    /// The sorts of each kind, and last the kind itself.
    members: Vec<Vec<Sort>>,
    /// Where each sort stands among the members of its kind.
    places: Vec<u32>,
}

impl SortHierarchy {
    pub fn new(names: Vec<Box<str>>, subsorts: Vec<(Sort, Sort)>) -> Result<Self, SignatureError> {
        let declared = names.len();
        let mut parents = vec![Vec::new(); declared];
        for &(lower, upper) in &subsorts {
            parents[lower.index()].push(upper);
        }
        let tops_first = tops_first(&parents).map_err(|sorts| {
            let around = sorts.iter().chain(&sorts[..1]).map(|sort| &*names[sort.index()]);
            SignatureError::SubsortCycle { cycle: around.collect::<Vec<_>>().join(" < "), sorts }
        })?;

        let members = components(declared, &subsorts);
        let total = declared + members.len();
        let stride = total.div_ceil(64);
        let mut hierarchy = SortHierarchy {
            names,
            subsorts,
            declared,
            above: vec![0; total * stride],
            stride,
            kinds: vec![Sort(0); total],
            members: Vec::new(),
            places: vec![0; total],
        };
        for sorts in members {
            hierarchy.add_kind(sorts, &parents);
        }
        for sort in tops_first {
            for parent in &parents[sort.index()] {
                for word in 0..stride {
                    hierarchy.above[sort.index() * stride + word] |=
                        hierarchy.above[parent.index() * stride + word];
                }
            }
        }
        Ok(hierarchy)
    }

    fn add_kind(&mut self, mut sorts: Vec<Sort>, parents: &[Vec<Sort>]) {
        let kind = Sort(self.names.len() as u32);
        let maximal = sorts.iter().filter(|sort| parents[sort.index()].is_empty());
        let maximal: Vec<_> = maximal.map(|&sort| self.name(sort)).collect();
        self.names.push(format!("[{}]", maximal.join(",")).into());
        sorts.push(kind);
        for (place, &sort) in sorts.iter().enumerate() {
            self.kinds[sort.index()] = kind;
            self.places[sort.index()] = place as u32;
            for upper in [sort, kind] {
                self.above[sort.index() * self.stride + upper.index() / 64] |= 1 << (upper.0 % 64);
            }
        }
        self.members.push(sorts);
    }

    pub fn declared(&self) -> usize {
        self.declared
    }

    pub fn subsorts(&self) -> &[(Sort, Sort)] {
        &self.subsorts
    }

    pub fn name(&self, sort: Sort) -> &str {
        &self.names[sort.index()]
    }

    pub fn contains(&self, sort: Sort) -> bool {
        ((sort.0 & !Sort::KIND_FLAG) as usize) < self.names.len()
    }

    pub fn resolve(&self, sort: Sort) -> Sort {
        let plain = Sort(sort.0 & !Sort::KIND_FLAG);
        if plain == sort { sort } else { self.kind_of(plain) }
    }

    #[inline]
    pub fn leq(&self, lower: Sort, upper: Sort) -> bool {
        self.above[lower.index() * self.stride + upper.index() / 64] >> (upper.0 % 64) & 1 == 1
    }

    pub fn kind_of(&self, sort: Sort) -> Sort {
        self.kinds[sort.index()]
    }

    pub fn members(&self, sort: Sort) -> &[Sort] {
        &self.members[self.kind_of(sort).index() - self.declared]
    }

    #[inline]
    pub fn place(&self, sort: Sort) -> usize {
        self.places[sort.index()] as usize
    }

    /// The least sort above both, or their kind if there is none.
    pub fn least_upper_bound(&self, a: Sort, b: Sort) -> Sort {
        let bounds = self.members(a).iter().filter(|&&sort| self.leq(a, sort) && self.leq(b, sort));
        let least = bounds.clone().find(|&&low| bounds.clone().all(|&high| self.leq(low, high)));
        least.copied().unwrap_or(self.kind_of(a))
    }
}

/// Lists each sort after its supersorts, or else finds a cycle.
fn tops_first(parents: &[Vec<Sort>]) -> Result<Vec<Sort>, Vec<Sort>> {
    let mut listed = Vec::new();
    let mut entered = vec![false; parents.len()];
    let mut done = vec![false; parents.len()];
    for start in 0..parents.len() {
        let mut path = vec![Sort(start as u32)];
        while let Some(&sort) = path.last().filter(|sort| !done[sort.index()]) {
            entered[sort.index()] = true;
            match parents[sort.index()].iter().find(|parent| !done[parent.index()]) {
                Some(parent) if entered[parent.index()] => {
                    return Err(path.into_iter().skip_while(|on_path| on_path != parent).collect());
                }
                Some(&parent) => path.push(parent),
                None => {
                    done[sort.index()] = true;
                    listed.extend(path.pop());
                }
            }
        }
    }
    Ok(listed)
}

/// Groups the sorts that subsort declarations connect.
fn components(count: usize, subsorts: &[(Sort, Sort)]) -> Vec<Vec<Sort>> {
    let mut neighbours = vec![Vec::new(); count];
    for &(lower, upper) in subsorts {
        neighbours[lower.index()].push(upper);
        neighbours[upper.index()].push(lower);
    }
    let mut placed = vec![false; count];
    let mut components = Vec::new();
    for start in 0..count {
        let mut component = Vec::new();
        let mut pending = vec![Sort(start as u32)];
        while let Some(sort) = pending.pop() {
            if !std::mem::replace(&mut placed[sort.index()], true) {
                component.push(sort);
                pending.extend(&neighbours[sort.index()]);
            }
        }
        if !component.is_empty() {
            component.sort();
            components.push(component);
        }
    }
    components
}
