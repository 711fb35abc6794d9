/// Disjoint sets of values, which can be joined.
#[derive(Clone, Default)]
pub(super) struct Orbits(Vec<u32>);

impl Orbits {
    pub fn new(values: usize) -> Orbits {
        Orbits((0..values as u32).collect())
    }

    /// Puts a value on its own. All others of its set must be treated likewise.
    pub fn isolate(&mut self, value: u32) {
        self.0[value as usize] = value;
    }

    pub fn reserve(&mut self, values: usize) {
        self.0.resize(values, 0);
    }

    /// The value that stands for the set of this one.
    pub fn find(&mut self, mut value: u32) -> u32 {
        while self.0[value as usize] != value {
            let grandparent = self.0[self.0[value as usize] as usize];
            self.0[value as usize] = grandparent;
            value = grandparent;
        }
        value
    }

    /// Joins two sets, and says whether they were apart.
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[b as usize] = a;
        a != b
    }
}
