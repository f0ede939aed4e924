"""Tasks that share a resource."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    BOUNDS,
    LATER,
    LIMIT,
    MAX,
    MIN,
    Ints,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Vars,
    Words,
    ceil_div,
    i64,
    overdue,
    save,
    set_max,
    set_min,
)
from cython.cimports.mabsolve.propagation.propagators.pacing import Pace, is_due, paced
from cython.cimports.mabsolve.propagation.propagators.sums import SUM_WORDS, add_size, clear_sums, is_sum
from cython.cimports.mabsolve.propagation.propagators.tasks import (
    Task,
    Tasks,
    earliest_end,
    end_by,
    latest_end,
    read_task,
    sort_by,
)

TASK_PRICE = cython.declare(Price, 5)  # holding one task against the profile
STEP_PRICE = cython.declare(Price, 2)  # and for each step of the profile
ENERGY_PRICE = cython.declare(Price, 2)  # adding the energy of one task to one window


@cython.final
@cython.cclass
class Timetable(Propagator):
    """scope is the starts, lengths, ends and heights (none negative) of the tasks, then the capacity.

    Tasks are kept clear of the profile of compulsory parts. If `energetic`, no window may hold more than its
    area of that profile and of the tasks inside it (Vilím, 2011). Nor may the gaps that no heights fill
    exceed the spare area. These checks are quadratic, so they are paced.

    Without `quadratic`, only the windows that end at the latest deadline are checked. Nor is a task moved
    until it changes itself, since each decision would push all the others: search asks where it fits.
    """

    count: cython.int
    tasks: Tasks
    heights: Vars
    capacity: Var
    latest_start: Longs  # by task, when the profile was built
    earliest_end: Longs
    least_heights: Longs
    by_start: Ints
    by_end: Ints
    n_steps: cython.int
    times: Longs  # the profile is levels[k] from times[k] to times[k + 1]
    levels: Longs
    areas: Longs  # under the profile, before times[k]
    energetic: cython.bint
    quadratic: cython.bint
    built_for: i64  # `swept_at` when the profile was built, which a backtrack does not restore
    plain: cython.bint  # whether lengths and heights are fixed, and no start serves twice
    settled: cython.bint  # whether this call's sweeps have left nothing to do
    swept_at: i64  # trailed: the clock at which every task was last clear of the profile
    pace: Pace
    sums: Words
    release: Longs  # by task
    deadline: Longs
    by_release: Ints
    by_deadline: Ints
    free: Longs  # by unfixed task: its release, deadline, energy, the area before its release, its number

    def __init__(self, store: Store, scope: Sequence[int], energetic: bool, quadratic: bool) -> None:
        Propagator.__init__(self, store, scope)
        arena = store.arena
        n = self.count = self.arity // 4
        self.tasks = cython.cast(Tasks, arena.block(n * cython.sizeof(Task)))
        self.heights, self.capacity = self.scope + 3 * n, self.scope[4 * n]
        self.latest_start, self.earliest_end = arena.longs(n), arena.longs(n)
        self.least_heights = arena.longs(n)
        self.release, self.deadline, self.free = arena.longs(n), arena.longs(n), arena.longs(5 * n)
        self.by_start, self.by_end = arena.ints(n), arena.ints(n)
        self.by_release, self.by_deadline = arena.ints(n), arena.ints(n)
        self.times, self.levels, self.areas = (
            arena.longs(2 * n + 2),
            arena.longs(2 * n + 2),
            arena.longs(2 * n + 2),
        )
        self.energetic, self.quadratic = energetic, quadratic
        self.swept_at = -1
        self.sums = arena.words(SUM_WORDS)
        self.priority = LATER
        for i in range(n):
            task = self.tasks + i
            read_task(task, self.scope[i], self.scope[n + i], self.scope[2 * n + i])
            self.by_start[i] = self.by_end[i] = self.by_release[i] = self.by_deadline[i] = i
            self.watch(store, task.start, BOUNDS)
            if not quadratic:
                self.offer_advice(store, task.start, i)
            if task.end != task.start:
                self.watch(store, task.end, BOUNDS)
                self.watch(store, task.length, MIN)
            if self.heights[i].size > 1:
                self.watch(store, self.heights[i], MIN)
        self.watch(store, self.capacity, MAX)
        self.plain = len({*scope[:n], scope[4 * n]}) == n + 1
        for i in range(n):
            self.plain &= self.tasks[i].end == self.tasks[i].start and self.heights[i].size == 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def build_profile(self) -> i64:
        """Build the profile of the compulsory parts, and return its peak."""
        for i in range(self.count):
            self.latest_start[i], self.earliest_end[i] = self.tasks[i].start.max, earliest_end(self.tasks + i)
            self.least_heights[i] = self.heights[i].min
        return self.pile_parts()

    @cython.cfunc
    @cython.exceptval(check=False)
    def pile_parts(self) -> i64:
        n, starts, ends = self.count, self.latest_start, self.earliest_end
        sort_by(self.by_start, starts, n)
        sort_by(self.by_end, ends, n)
        self.times[0], self.levels[0] = -LIMIT, 0
        last: cython.int = 0
        begun = ended = 0
        level: i64 = 0
        while ended < n:
            i = self.by_end[ended]
            if begun < n and starts[self.by_start[begun]] < ends[i]:
                i = self.by_start[begun]
                time, change = starts[i], self.least_heights[i]
                begun += 1
            else:
                time, change = ends[i], -self.least_heights[i]
                ended += 1
            if starts[i] < ends[i]:
                level += change
                last += time != self.times[last]
                self.times[last], self.levels[last] = time, level
        self.n_steps = last + 1
        self.times[last + 1] = LIMIT
        peak: i64 = 0
        for k in range(last):
            peak = max(peak, self.levels[k])
        return peak

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def step_at(self, time: i64) -> cython.int:
        low: cython.int = 0
        high = self.n_steps - 1
        while low < high:
            middle = (low + high + 1) >> 1
            if self.times[middle] <= time:
                low = middle
            else:
                high = middle - 1
        return low

    @cython.cfunc
    @cython.exceptval(check=False)
    def first_fit(self, i: cython.int, start: i64, room: i64) -> i64:
        """Return the first start, from this one, that keeps task i off the high steps, or one too late."""
        times, levels = self.times, self.levels
        own_start, own_end, length = self.latest_start[i], self.earliest_end[i], self.tasks[i].length.min
        k = self.step_at(start)
        while times[k] < max(start + length, own_end):
            if levels[k] > room and not own_start <= times[k] < own_end:
                start = times[k + 1]
                if start > own_start:
                    break
            k += 1
        return start

    @cython.cfunc
    @cython.exceptval(check=False)
    def advise(self, store: Store, tag: cython.int, value: i64) -> i64:
        if self.built_for != self.swept_at:
            self.build_profile()
            self.built_for = self.swept_at
        start, room = self.tasks[tag].start, self.capacity.max - self.heights[tag].min
        if room < 0 or self.tasks[tag].length.min <= 0:
            return value
        fit = self.first_fit(tag, value, room)
        return fit if fit <= start.max else self.first_fit(tag, start.min, room)

    @cython.cfunc
    @cython.exceptval(check=False)
    def sweep(self, store: Store, i: cython.int, room: i64) -> cython.bint:
        """Move task i off the steps higher than `room`, apart from those of its own compulsory part."""
        task, times, levels = self.tasks + i, self.times, self.levels
        own_start, own_end, length = self.latest_start[i], self.earliest_end[i], task.length.min
        if overdue(store, TASK_PRICE + STEP_PRICE * self.n_steps):
            return False
        if length > 0:
            start = self.first_fit(i, task.start.min, room)
            end = latest_end(task)
            k = self.step_at(end - 1)
            while times[k + 1] > min(end - length, own_start):
                if levels[k] > room and not own_start <= times[k] < own_end:
                    end = times[k]
                    if end < own_end:
                        break
                k -= 1
            if not (set_min(store, task.start, start) and end_by(store, task, end)):
                return False
            # A bound that slid over a hole may have landed on a high step.
            self.settled &= task.start.min == start and latest_end(task) == end
            return True
        # Its length may be 0, but it cannot run through a high step that ends after its latest start.
        for k in range(self.step_at(own_start), self.n_steps):
            if levels[k] > room and not own_start <= times[k] < own_end:
                return end_by(store, task, max(times[k], own_start))
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def limit_height(self, store: Store, i: cython.int) -> cython.bint:
        height = self.heights[i]
        others: i64 = 0
        if self.latest_start[i] < self.earliest_end[i]:
            if overdue(store, TASK_PRICE + STEP_PRICE * self.n_steps):
                return False
            k = self.step_at(self.latest_start[i])
            while self.times[k] < self.earliest_end[i]:
                others = max(others, self.levels[k] - height.min)
                k += 1
        return set_max(store, height, self.capacity.max - others)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def area_before(self, time: i64) -> i64:
        k = self.step_at(time)
        return self.areas[k] + self.levels[k] * (time - self.times[k])

    @cython.cfunc
    @cython.exceptval(check=False)
    def check_energy(self, store: Store) -> cython.bint:
        n, free, capacity = self.count, self.free, self.capacity
        for k in range(1, self.n_steps):
            self.areas[k] = self.areas[k - 1] + self.levels[k - 1] * (self.times[k] - self.times[k - 1])
        for i in range(n):
            self.release[i], self.deadline[i] = self.tasks[i].start.min, latest_end(self.tasks + i)
        sort_by(self.by_release, self.release, n)
        sort_by(self.by_deadline, self.deadline, n)
        n_free = 0
        for k in range(n):
            i = self.by_release[k]
            spare = self.tasks[i].length.min - max(self.earliest_end[i] - self.latest_start[i], 0)
            if spare > 0:
                entry = free + 5 * n_free
                entry[0], entry[1] = self.release[i], self.deadline[i]
                entry[2], entry[3] = spare * self.heights[i].min, self.area_before(self.release[i])
                entry[4] = i
                n_free += 1
        needed = capacity.min
        end: i64 = -LIMIT
        n_released = 0
        for k in range(0 if self.quadratic else n - 1, n):
            i = self.by_deadline[k]
            if self.deadline[i] == end or (self.quadratic and self.tasks[i].start.size == 1):
                continue
            if overdue(store, ENERGY_PRICE * n_free):
                return False
            end = self.deadline[i]
            while n_released < n_free and free[5 * n_released] < end:
                n_released += 1
            energy = self.area_before(end)
            for j in range(n_released - 1, -1, -1):
                entry = free + 5 * j
                energy += entry[2] if entry[1] <= end else 0
                if energy - entry[3] > needed * (end - entry[0]):
                    needed = ceil_div(energy - entry[3], end - entry[0])
                    if needed > capacity.max:
                        return False
        return set_min(store, capacity, needed) and (
            n_free == 0 or not self.quadratic or self.check_waste(n_free)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def check_waste(self, n_free: cython.int) -> cython.bint:
        """The gaps above the profile that no set of heights fills must leave room for the unfixed tasks."""
        free, sums, capacity = self.free, self.sums, self.capacity.max
        time: i64 = free[0]
        end: i64 = free[1]
        energy: i64 = 0
        for j in range(n_free):
            end = max(end, free[5 * j + 1])
            energy += free[5 * j + 2]
        slack: i64 = capacity * (end - time) - (self.area_before(end) - free[3]) - energy
        k: cython.int = self.step_at(time)
        while time < end and 0 <= slack < energy >> 2:
            gap, until = capacity - self.levels[k], min(self.times[k + 1], end)
            if 0 < gap < 64 * SUM_WORDS:
                clear_sums(sums, gap)
                for j in range(n_free):
                    if free[5 * j] > time:
                        until = min(until, free[5 * j])
                        break
                    i = free[5 * j + 4]
                    if self.deadline[i] > time and not self.latest_start[i] <= time < self.earliest_end[i]:
                        until = min(until, self.deadline[i])
                        add_size(sums, gap, self.heights[i].min)
                        if is_sum(sums, gap):
                            break
                filled = gap
                while not is_sum(sums, filled):
                    filled -= 1
                slack -= (gap - filled) * (until - time)
            time = until
            k += time == self.times[k + 1]
        return slack >= 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_changed(self, i: cython.int) -> cython.bint:
        task = self.tasks + i
        if self.plain:
            return task.start.changed_at > self.swept_at
        latest = max(task.start.changed_at, task.end.changed_at, task.length.changed_at)
        return max(latest, self.heights[i].changed_at) > self.swept_at

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        clock = store.clock
        peak = self.build_profile()
        self.built_for = -LIMIT
        if not set_min(store, self.capacity, peak):
            return False
        # Only a task that has changed, or that touches the compulsory part of one, can have to move.
        first: i64 = LIMIT
        last: i64 = -LIMIT
        for i in range(self.count):
            if self.latest_start[i] < self.earliest_end[i] and self.has_changed(i):
                first, last = min(first, self.latest_start[i]), max(last, self.earliest_end[i])
        everything: cython.bint = self.capacity.changed_at > self.swept_at
        self.settled = True
        for i in range(self.count):
            task, height = self.tasks + i, self.heights[i]
            room, before = self.capacity.max - height.min, store.clock
            if room < 0:
                if not set_max(store, task.length, 0):
                    return False
            elif room < peak and (task.start.size > 1 or task.end.size > 1):
                touched: cython.bint = (task.start.min < last and self.earliest_end[i] > first) or (
                    self.latest_start[i] < last and latest_end(task) > first
                )
                if self.has_changed(i) or (
                    self.quadratic and (everything or touched or task.end != task.start)
                ):
                    if not self.sweep(store, i, room):
                        return False
            if height.size > 1 and task.length.min > 0 and not self.limit_height(store, i):
                return False
            if store.clock != before:
                self.settled &= self.plain and task.start.max >= earliest_end(task)
        save(store, cython.address(self.swept_at))
        self.built_for = self.swept_at = store.clock if self.settled else clock
        if (
            not self.energetic
            or store.learning
            or store.clock != clock
            or not is_due(cython.address(self.pace))
        ):
            return True
        consistent = self.check_energy(store)
        return paced(cython.address(self.pace), consistent, store.clock != clock)

    @cython.cfunc
    @cython.exceptval(check=False)
    def recall_profile(self, past: Past, without: cython.int) -> cython.void:
        """Build the profile of the view, leaving out one task or none."""
        self.built_for = -LIMIT
        for i in range(self.count):
            task = self.tasks + i
            self.latest_start[i], self.earliest_end[i] = (
                past.high(task.start),
                past.low(task.end) + task.offset,
            )
            self.least_heights[i] = 0 if i == without else past.low(self.heights[i])
        self.pile_parts()

    @cython.cfunc
    @cython.exceptval(check=False)
    def cite_load(self, past: Past, first: i64, last: i64, excess: i64) -> cython.void:
        """Cite the profile's tasks that run through `first`..`last`, in one step, except for `excess`."""
        for i in range(self.count):
            task, height = self.tasks + i, self.least_heights[i]
            if height > 0 and self.latest_start[i] <= first and last < self.earliest_end[i]:
                before = past.count
                past.cite_high(task.start, first)
                past.cite_low(task.end, last + 1 - task.offset)
                past.cite_low(self.heights[i], height)
                if height <= excess and past.count > before:
                    past.count = before
                    excess -= height

    @cython.cfunc
    @cython.exceptval(check=False)
    def fits_nowhere(self, past: Past, i: cython.int, anchor: Var) -> cython.bint:
        """Cite, step by step, what task i runs into for each value of its start, or of its end."""
        task, length, height = self.tasks + i, past.low(self.tasks[i].length), past.low(self.heights[i])
        shift: i64 = 0 if anchor == task.start else length
        start, latest = past.low(anchor) - shift, past.high(anchor) - shift
        room, before = past.high(self.capacity) - height, past.count
        if length <= 0:
            return False
        self.recall_profile(past, i)
        least: i64 = LIMIT
        while start <= latest and room >= 0:
            k = self.step_at(start + length - 1)
            while self.levels[k] <= room and self.times[k] > start:
                k -= 1
            if self.levels[k] <= room:
                past.count = before
                return False
            last = min(self.times[k + 1] - 1, max(latest, self.times[k]))
            first = min(last, start + length - 1)
            self.cite_load(past, first, last, self.levels[k] - room - 1)
            least, start = min(least, first - length + 1), last + 1
        if least != LIMIT:
            past.cite_low(anchor, least + shift)
            past.cite_high(anchor, start - 1 + shift)
        past.cite_low(task.length, length)
        past.cite_low(self.heights[i], height)
        return least != LIMIT or room < 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        capacity = past.high(self.capacity)
        past.cite_high(self.capacity, capacity)
        for i in range(self.count):
            task = self.tasks + i
            if past.focus == task.start or past.focus == task.end or past.focus == task.length:
                if self.fits_nowhere(past, i, task.end if past.focus == task.end else task.start):
                    return True
        self.recall_profile(past, -1)
        for k in range(1, self.n_steps - 1):
            if self.levels[k] > capacity:
                middle = (self.times[k] + self.times[k + 1] - 1) >> 1
                self.cite_load(past, middle, middle, self.levels[k] - capacity - 1)
                return True
        return False
