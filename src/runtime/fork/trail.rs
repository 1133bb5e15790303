//! The arms that a path has taken, as a list that paths share.
//!
//! Where two paths meet, only one goes on, with a *meeting* in its trail. A later arrival changes
//! that meeting in place, and so every trail that has been built on it. Invariant: a meeting holds
//! the most preferred trail that has arrived, and a rival if another was just as good.
//!
//! If arm 0 and arm 1 meet and the path then takes arm 0, its trail is `(0 | 1) 0`: ambiguous.

/// An index into `Trails`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trail(u32);

impl Trail {
    pub const EMPTY: Self = Self(u32::MAX);
}

#[derive(Clone, Copy)]
enum TrailLink {
    /// A trail, and then this arm.
    Arm(Trail, u32),
    /// One trail, and then another.
    Joined(Trail, Trail),
    Meeting(Trail),
    /// A meeting with a rival.
    Tie(Trail, Trail),
}

#[derive(Default)]
pub struct Trails {
    links: Vec<TrailLink>,
    /// What `unroll` has yet to go through.
    pending: Vec<Trail>,
}

impl Trails {
    pub fn size(&self) -> usize {
        self.links.len()
    }

    pub fn truncate(&mut self, size: usize) {
        self.links.truncate(size);
    }

    #[inline]
    fn add(&mut self, link: TrailLink) -> Trail {
        self.links.push(link);
        Trail(self.links.len() as u32 - 1)
    }

    #[inline]
    pub fn with_arm(&mut self, trail: Trail, arm: usize) -> Trail {
        self.add(TrailLink::Arm(trail, arm as u32))
    }

    #[inline]
    pub fn join(&mut self, first: Trail, second: Trail) -> Trail {
        match (first, second) {
            (Trail::EMPTY, only) | (only, Trail::EMPTY) => only,
            _ => self.add(TrailLink::Joined(first, second)),
        }
    }

    /// A meeting at which only `first` has arrived so far.
    #[inline]
    pub fn meeting(&mut self, first: Trail) -> Trail {
        self.add(TrailLink::Meeting(first))
    }

    /// A trail has arrived that is preferred to all before it.
    pub fn replace(&mut self, meeting: Trail, better: Trail) {
        self.links[meeting.0 as usize] = TrailLink::Meeting(better);
    }

    /// A trail has arrived that is as good as the best.
    pub fn tie(&mut self, meeting: Trail, rival: Trail) {
        if let TrailLink::Meeting(best) = self.links[meeting.0 as usize] {
            self.links[meeting.0 as usize] = TrailLink::Tie(best, rival);
        }
    }

    /// Fills `arms` with those of `trail`, the last first, and returns its earliest tie. At the tie
    /// `swapped` it follows the rival.
    pub fn unroll(
        &mut self,
        trail: Trail,
        swapped: Option<Trail>,
        arms: &mut Vec<u32>,
    ) -> Option<Trail> {
        let mut earliest = None;
        arms.clear();
        self.pending.push(trail);
        while let Some(mut trail) = self.pending.pop() {
            while let Some(&link) = self.links.get(trail.0 as usize) {
                trail = match link {
                    TrailLink::Arm(before, arm) => {
                        arms.push(arm);
                        before
                    }
                    TrailLink::Joined(first, second) => {
                        self.pending.push(first);
                        second
                    }
                    TrailLink::Meeting(best) => best,
                    TrailLink::Tie(_, rival) if swapped == Some(trail) => rival,
                    TrailLink::Tie(best, _) => {
                        earliest = Some(trail);
                        best
                    }
                };
            }
        }
        earliest
    }
}
