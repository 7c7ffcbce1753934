"""The default chart of 101 speeds, with its advice and its result file, for each kind of cutter."""
import tempfile

from measure import Table, milldyn
from shop import seeds, write_cut

table = Table("Default charts of shop cuts on two threads: time, then memory")
with tempfile.TemporaryDirectory() as folder:
    for seed in seeds(9000, 8):
        case, _ = write_cut(folder, seed)
        cost = milldyn("lobes", case, "--threads", 2, cores=2)
        table.row(case.read_text().split('"')[1], cost.wall, "s", at_most=20)
        table.row("", cost.memory, "MB", at_most=200)
table.finish()
