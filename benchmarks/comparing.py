"""`compare` and `reprice` beside `appraise`, on a run of 200 cases."""

import tempfile
from pathlib import Path

import moorc
from benchmarks.timing import in_turn, moorc_process, show

STUDY = {
    "basis": "textbook",
    "fluids": ["R245fa", "R1233zd(E)", "R1234ze(E)", "Isobutane", "n-Pentane"],
    "source": {"temperature": "150 degC", "flow": "30 kg/s"},
    "sink": {"temperature": "20 degC"},
    "optimise": {"generations": 20},
    "sweep": {
        "source.temperature": [f"{each} degC" for each in range(110, 210, 10)],
        "sink.temperature": ["5 degC", "10 degC", "15 degC", "20 degC"],
    },
}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        run = Path(scratch, "run")
        results = moorc.run(moorc.Study(STUDY), out=run, progress=False)
        show("cases, and designs", f"{len(results.cases)}, {len(results.designs):,}")
        pairs = {
            "as whole processes": [
                lambda name=name: moorc_process(name, run) for name in ("compare", "appraise")
            ],
            "in Python": [lambda: moorc.compare(results), lambda: moorc.appraise(results.designs)],
        }
        for words, pair in pairs.items():
            own, other = in_turn(*pair, rounds=5)
            show(f"compare / appraise, {words}", f"{own / other:.2f} ({own:.2f} s)")
        used = moorc_process(
            "reprice", run, "--set", "cost.model=market", "--out", Path(scratch, "new")
        )
        share = used.seconds / results.cases["seconds"].sum()
        show("reprice / the searches on one core", f"{share:.2f} ({used.seconds:.1f} s)")
