"""
The closed loop, against the same model stepped one replicate at a time.

    python benchmarks/evaluating.py
"""

from threadpoolctl import threadpool_limits
from timing import report, timed

from fishtargets.evaluation.closed_loop import Loop
from fishtargets.evaluation.harvest_rules import Mald2016
from fishtargets.evaluation.replicates import ReplicateRunner, blocks
from fishtargets.studies.skipjack.biology import PARAMETERS
from fishtargets.studies.skipjack.model import AtDepletion, SkipjackModel

VARIED = ("mortality_mean", "recruits_steepness", "recruits_sd", "recruits_autocorr")
LOOP = Loop(SkipjackModel(AtDepletion(PARAMETERS, VARIED, 0.58, 2015), False), years=21, seed=0)


def evaluations(sizes):
    """The time for 21 years and their statistics. Starting states serve every strategy."""
    starts = [(index, LOOP.prepare(index, count)) for index, count in sizes]
    rule = Mald2016()
    rounds = 1 if len(starts) > 100 else 5
    return timed(
        lambda: [start.summarise(LOOP.run(i, start, rule)) for i, start in starts], rounds
    )[1]


if __name__ == "__main__":
    with threadpool_limits(1):
        thousand, singly = evaluations(blocks(1000)), evaluations([(i, 1) for i in range(1000)])
        report("1,000 skipjack replicates", thousand, singly, 20)
        print(f"An evaluation takes {thousand:.2f} ms.")
    whole = {
        n: timed(lambda n=n: ReplicateRunner(LOOP, n).run({"": Mald2016()}), 3)[1] / n
        for n in (1000, 10_000)
    }
    print(
        f"With starting states and reference points, {1000 * whole[1000]:.2f} ms. A replicate of "
        f"10,000 takes {whole[10_000] / whole[1000]:.2f} times as long as one of 1,000."
    )
