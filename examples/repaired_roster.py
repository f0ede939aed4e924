"""A roster with more requests for leave than it can grant: why it fails, and which requests to refuse."""

import mabsolve

NURSES, DAYS, SENIORS = 8, 7, 3
OFF, EARLY, LATE = range(3)
REQUESTS = [
    (0, 2),
    (1, 2),
    (3, 0),
    (4, 5),
    (5, 5),
    (6, 5),
    (7, 5),
    (3, 5),
]  # A nurse and a day, oldest first.

rules = mabsolve.Problem()
x = rules.array("x", (NURSES, DAYS, 3), range(2))
rules.add(x.sum(axis=2) == 1, name="one shift")
rules.add(x[:, :, EARLY:].sum(axis=0) >= 2, name="cover")
rules.add(x[:SENIORS, :, EARLY:].sum(axis=0) >= 1, name="senior")
rules.add(x[:, :-1, LATE].implies(~x[:, 1:, EARLY]), name="rest")
rules.add(x[:, :, OFF].sum(axis=1) >= 2, name="days off")
leave = {(nurse, day): x[nurse, day, OFF] == 1 for nurse, day in REQUESTS}

# That a nurse has one shift a day is what x means, so it is never to blame.
wished = rules.copy()
wished.add(leave.values(), name="leave")
explanation = mabsolve.explain(wished, hard=["one shift"])
print(explanation)

# Of each set of requests that clash, refuse the newest, and ask again.
solver, refused = mabsolve.IncrementalSolver(rules), []
while (result := solver.solve(leave.values())).core:
    refused.append([request for request, condition in leave.items() if condition in result.core][-1])
    del leave[refused[-1]]

print(*(f"Nurse {nurse} must work on day {day}." for nurse, day in refused), sep="\n")
for nurse, week in enumerate(result.value(x).argmax(axis=2)):
    print(nurse, *("-EL"[shift] for shift in week))
