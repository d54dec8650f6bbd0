"""How often the intervals of EVPI, EVPPI and EVSI hold their closed forms. Its argument is the seeds."""

import sys

import numpy as np
from scipy import stats

import uncertain_treat as ut

U = "uniform(0, 1)"
# The event's input, whether it happens, its chance and its loss.
EVENTS = {
    "a choice, 1 in 2,000": ("choice(0, 1, weights=[1999, 1])", lambda e: e, 1 / 2000, 2e4),
    "a normal's tail, 1 in 9,300": ("normal(0, 1)", lambda e: e > 3.7, stats.norm.sf(3.7), 1e5),
    "the end of a range, 1 in 500": (U, lambda e: e < 0.002, 0.002, 300),
}
REPEATS = np.array([1, 4, 16, 64])


def show(name, study, node, keys, truth, seeds):
    runs = (
        ut.run(study, seed=seed, analyses=[node], jobs=1, progress=False).data[node] for seed in range(seeds)
    )
    found = [[data[key].values.ravel() for key in (*keys, *(f"{k}_ci" for k in keys))] for data in runs]
    values = np.array([np.concatenate(each[: len(keys)]) for each in found])
    ends = np.array([np.concatenate(each[len(keys) :]).reshape(-1, 2) for each in found])
    held = ((ends[..., 0] <= truth) & (truth <= ends[..., 1])).mean(axis=0)
    width, error = np.median(np.diff(ends)[..., 0], axis=0) / truth, np.abs(values / truth - 1).max(axis=0)
    print(f"{name}, {study.samples:,} samples")
    for label, shares in (("held", held), ("median width", width), ("worst error", error)):
        print(f"  {label:13}", *(f"{100 * share:6.1f} %" for share in shares), flush=True)


def rare_event(event, happens, chance, loss, samples):
    """The study 100·x + loss·event against 65, with EVPI and the EVPPI of x and of the event."""

    def least(shift):
        return 65 - np.clip(65 - shift, 0, 100) ** 2 / 200

    known = [(1 - chance) * least(0) + chance * least(loss), least(chance * loss), 50 + 15 * chance]
    options = {"a": lambda x, e: 100 * x + loss * happens(e), "b": lambda: 65.0}
    return ut.Study({"x": U, "e": event}, options, samples=samples), 50 + chance * loss - np.array(known)


def main(seeds):
    for name, event in EVENTS.items():
        for samples in (256, 16384):
            study, truth = rare_event(*event, samples)
            show(f"EVPI and both EVPPI: {name}", study, "information", ("evpi", "evppi"), truth, seeds)
    spread = 4 / np.sqrt(4 + 16 / REPEATS)
    truth = spread * stats.norm.pdf(1 / spread) - stats.norm.cdf(-1 / spread)
    for name, new in {"alone": lambda s: -s, "among others": lambda s, y, z: z - 0.5 - 2 * y * s}.items():
        study = ut.Study(
            {"s": "normal(1, 2)", "y": U, "z": U},
            {"old": lambda: 0.0, "new": new},
            measurements={"pilot": {"input": "s", "sd": 4, "repeats": REPEATS}},
        )
        show(
            f"EVSI at {REPEATS} readings: a normal saving {name}",
            study,
            "measurements",
            ("evsi",),
            truth,
            seeds,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
