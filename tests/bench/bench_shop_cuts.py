"""The processor's time for `run`, and for `lobes` at one speed, on realistic cuts."""
import statistics
import tempfile

from measure import Table, children_cpu, milldyn, textbook_loop
from shop import seeds, summary, write_cut


def seconds(*words: object) -> float:
    before = children_cpu()
    summary(*words)
    return children_cpu() - before


cuts = seeds(9000, 72)
table = Table(f"Shop cuts {cuts[0]} to {cuts[-1]} on one thread, less the program's start-up")
loop, start = textbook_loop(), min(milldyn("--version").cpu for _ in range(5))
table.row("a textbook loop", loop, "s")
with tempfile.TemporaryDirectory() as folder:
    for command, usual in ("run", 0.5), ("lobes", 1):
        loops = {}
        for seed in cuts:
            case, rpm = write_cut(folder, seed)
            speed = ["--rpm", rpm] if command == "lobes" else []
            loops[seed] = max(seconds(command, case, *speed) - start, 0) / loop
        worst = max(loops, key=loops.__getitem__)
        table.row(f"`{command}`: mean", statistics.mean(loops.values()), "loops", at_most=usual)
        table.row("  median", statistics.median(loops.values()), "loops")
        table.row(f"  worst, cut {worst}", loops[worst], "loops", at_most=10)
table.finish()
