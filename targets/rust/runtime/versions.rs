// The version log, which updates an array or a map without copying it while the old value is still held, as by a
// struct, an outer array or a `catch`.
//
// The update makes a new version, which takes over the old version's items, changes them in place and logs how to undo
// each change. If the old version is read again, it is rebuilt from the newer items and the log. If the new version is
// dropped first, the old one gets the items back. The links between versions are weak, so they form no cycle.
//
// Dropping a value can change any version, so no value may be dropped while a `RefCell` here is borrowed mutably.
pub struct Collection {
    size: Cell<usize>,
    items: RefCell<Items>,
    handed_on: Cell<bool>,
    /// A type that it is known to have, which makes checking an annotation again free.
    known: Cell<Option<&'static Type>>,
    links: RefCell<Links>,
}

#[derive(Default)]
struct Links {
    older: Weak<Collection>,
    newer: Weak<Collection>,
    /// They lead from `older` to this version.
    changes: VecDeque<Change>,
    /// At least the number of changes since the oldest version.
    age: usize,
}

fn release_changes(changes: VecDeque<Change>) {
    release(changes.into_iter().map(Change::into_value).collect());
}

impl Collection {
    fn new(size: usize, items: Items, known: Option<&'static Type>) -> Rc<Collection> {
        let (size, items, known) = (Cell::new(size), RefCell::new(items), Cell::new(known));
        Rc::new(Collection { size, items, known, handed_on: Cell::new(false), links: RefCell::default() })
    }

    #[inline]
    fn read(&self) -> Ref<'_, Items> {
        if self.handed_on.get() {
            self.rebuild();
        }
        self.items.borrow()
    }

    fn newer(&self) -> Option<Rc<Collection>> {
        self.links.borrow().newer.upgrade()
    }

    /// An item of a version that has handed its items on, if a short history tells it. A swap then needs no copy.
    #[cold]
    fn earlier(&self, key: &Value) -> Option<Value> {
        let later: Vec<_> = std::iter::successors(self.newer(), |version| version.newer()).take(FEW).collect();
        let newest = later.last().filter(|version| !version.handed_on.get())?;
        let items = newest.items.borrow();
        let at = if items.keys.is_some() { items.place_of(key)? } else { usize::try_from(key.int()).ok()? };
        let (mut found, mut places) = (items.values.get(at)?.clone(), items.values.len());
        for version in later.iter().rev() {
            let links = version.links.borrow();
            for change in Some(&links.changes).filter(|changes| changes.len() <= FEW)?.iter().rev() {
                match change {
                    Change::Popped(_) => return None,
                    Change::Appended => places -= 1,
                    Change::Replaced(place, before) if *place == at => found = before.clone(),
                    Change::Replaced(..) => {}
                }
            }
        }
        (at < places).then_some(found)
    }

    fn forget_older(&self) {
        let mut links = self.links.borrow_mut();
        let changes = take(&mut links.changes);
        (links.older, links.age) = (Weak::new(), 0);
        drop(links);
        release_changes(changes);
    }

    /// Gives a version that has handed its items on a copy of its own.
    #[cold]
    fn rebuild(&self) {
        let later: Vec<Rc<Collection>> = std::iter::successors(self.newer(), |version| version.newer()).collect();
        let mut items = later[later.len() - 1].items.borrow().clone();
        for version in later.iter().rev() {
            for change in version.links.borrow().changes.iter().rev() {
                // The versions hold all that this drops.
                items.undo(change);
            }
        }
        self.take_back(items);
        later[0].forget_older();
    }

    fn take_back(&self, items: Items) {
        self.items.replace(items);
        self.handed_on.set(false);
        self.links.borrow_mut().newer = Weak::new();
    }

    /// An equal collection that nothing else holds. Each change to it must be passed to `remember`.
    #[inline]
    fn writable(self: Rc<Self>) -> Rc<Self> {
        if Rc::strong_count(&self) == 1 && !self.handed_on.get() && self.links.borrow().age == 0 {
            return self;
        }
        self.take_over()
    }

    #[inline(never)]
    fn take_over(self: Rc<Self>) -> Rc<Self> {
        let (size, known) = (self.size.get(), self.known.get());
        drop(self.read());
        // A copy ends the history before it could outgrow the collection.
        if self.links.borrow().age > size + FEW {
            let older = self.links.borrow().older.upgrade();
            older.map_or_else(|| self.forget_older(), |older| older.rebuild());
        }
        if Rc::strong_count(&self) == 1 {
            return self;
        }
        if size <= FEW {
            return Collection::new(size, self.read().clone(), known);
        }
        let fresh = Collection::new(size, self.items.take(), known);
        let age = self.links.borrow().age;
        fresh.links.replace(Links { older: Rc::downgrade(&self), age, ..Links::default() });
        self.links.borrow_mut().newer = Rc::downgrade(&fresh);
        self.handed_on.set(true);
        fresh
    }

    #[inline]
    fn remember(&self, change: Change) {
        let mut links = self.links.borrow_mut();
        if links.older.strong_count() == 0 {
            drop(links);
            return drop(change);
        }
        links.changes.push_back(change);
        links.age += 1;
    }

    fn leave_history(&mut self) {
        let Links { older, newer, mut changes, .. } = self.links.take();
        match (older.upgrade(), newer.upgrade()) {
            (Some(older), None) => {
                let mut items = self.items.take();
                let undone = changes.iter().rev().map(|change| items.undo(change)).collect();
                older.take_back(items);
                release(undone);
            }
            (Some(before), Some(after)) => {
                let mut links = after.links.borrow_mut();
                if changes.len() > links.changes.len() {
                    changes.append(&mut links.changes);
                    std::mem::swap(&mut changes, &mut links.changes);
                }
                while let Some(change) = changes.pop_back() {
                    links.changes.push_front(change);
                }
                links.older = older;
                before.links.borrow_mut().newer = newer;
            }
            (None, Some(newer)) => newer.forget_older(),
            (None, None) => {}
        }
        release_changes(changes);
    }
}

impl Drop for Collection {
    fn drop(&mut self) {
        let links = self.links.get_mut();
        if links.older.strong_count() + links.newer.strong_count() > 0 {
            self.leave_history();
        }
        release(take(&mut self.items.get_mut().values));
    }
}
