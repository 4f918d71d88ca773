"""The random boards of the paper's section VI-B."""

from statistics import median

from command import median_run, milliseconds, print_table, solve

BOARDS = 1118


def run() -> None:
    rows = []
    for width in (0, 0.08):
        plans = []
        for seed in range(BOARDS):
            runs = (
                solve(f"gallery:checkerboard:{seed}", "--robot-width", width)
                for _ in range(3)
            )
            plans.append(median_run(runs, "total_s"))
        seconds = [plan["stats"]["total_s"] for plan in plans]
        decided = sum(plan["proven"] for plan in plans)
        partial = sum(plan["status"] == "partial" for plan in plans)
        branches = max(plan["stats"]["branches"] for plan in plans)
        times = [milliseconds(median(seconds)), milliseconds(max(seconds))]
        rows.append([width, f"{decided} of {BOARDS}", partial, branches, *times])
    header = [
        "`robot_width`",
        "Decided",
        "With no whole plan",
        "Most branches",
        "Median",
        "Slowest",
    ]
    print_table(header, rows)
