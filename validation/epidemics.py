"""Simulated epidemics with steps and drifts in R, for the real-time methods.

`renewal` is close to the fitted model. `people` is a branching process in continuous time, with
superspreading. `seir` is a stochastic SEIR model that runs short of susceptibles, seen through
noisy, partial counts. Reports have weekday effects, no same-day ones or a drifting delay.
"""

from dataclasses import dataclass

import numpy as np

from epibrief import Delay

KINDS = ("renewal", "people", "seir")
AHEAD = 14


@dataclass
class Epidemic:
    r: np.ndarray  # by day: of infection where there is an incubation period, else of onset
    onsets: np.ndarray
    reports: np.ndarray
    now: int
    options: dict

    @property
    def known(self):
        seen = self.reports <= self.now
        return {"onset_day": self.onsets[seen], "report_day": self.reports[seen]}

    def eventual(self):
        return np.bincount(self.onsets, minlength=self.now + AHEAD + 1)


def course_of_r(rng, days, generation):
    """Growth, then steps, a random walk or a wave; smaller swings for shorter generations."""
    day, shape = np.arange(days), rng.choice(["steps", "walk", "wave"])
    scale = np.sqrt(generation / 6)
    first = rng.uniform(0.2, 0.55) * scale
    if shape == "steps":
        log_r = np.full(days, first)
        for when in np.sort(rng.uniform(20, days, rng.integers(1, 4))):
            log_r[day >= when] = rng.uniform(-0.45, 0.35) * scale
    elif shape == "walk":
        log_r = first + np.cumsum(rng.normal(-0.006, 0.035, days)) * scale
    else:
        log_r = (first + 0.05) * np.cos(2 * np.pi * day / rng.uniform(50, 140))
    return np.exp(log_r)


def _renewal(rng, days):
    serial = Delay("gamma", mean=(mean := rng.uniform(3, 9)), sd=0.5 * mean)
    r, weights = course_of_r(rng, days, mean), serial.weights(same_day=False, max_lag=days)
    counts, size = np.zeros(days), rng.choice([5, 20, 1000])
    counts[0] = rng.integers(10, 60)
    for day in range(1, days):
        expected = min(r[day] * counts[:day] @ weights[day:0:-1], 1e5)
        counts[day] = rng.poisson(rng.gamma(size, expected / size))
    return r, np.repeat(np.arange(days), counts.astype(int)), {"serial_interval": serial}


def _people(rng, days):
    mean, k = rng.uniform(4, 9), rng.choice([0.3, 1, 5])
    r, latest, everyone = course_of_r(rng, days, mean), rng.random(rng.integers(10, 60)), []
    while 0 < len(latest) < 1e5:
        everyone.append(latest)
        times = np.repeat(latest, rng.poisson(rng.gamma(k, r.max() / k, len(latest))))
        times = times + rng.gamma(4, mean / 4, len(times))
        times = times[times < days]
        latest = times[rng.random(len(times)) < r[times.astype(int)] / r.max()]
    times, incubation = np.concatenate(everyone), Delay("gamma", mean=4, sd=2)
    options = {"serial_interval": Delay("gamma", mean=mean, sd=mean / 2), "incubation": incubation}
    return r, (times + incubation.sample(len(times), rng=rng)).astype(int), options


def _seir(rng, days):
    latent, infectious, people = rng.uniform(2, 4), rng.uniform(2, 4), 200_000
    contact, share = course_of_r(rng, days, latent + infectious), rng.uniform(0.2, 0.8)
    s, e, i, r, counts = people, int(rng.integers(30, 150)), 0, np.zeros(days), np.zeros(days)
    for tick in range(10 * days):
        r[tick // 10] += (now := contact[tick // 10] * s / people) / 10
        new = rng.poisson(now * i / infectious / 10)
        ill, well = rng.binomial(e, 0.1 / latent), rng.binomial(i, 0.1 / infectious)
        s, e, i = max(s - new, 0), e + new - ill, i + ill - well
        counts[tick // 10] += ill
    weekly = 1 + rng.uniform(0, 0.4) * np.cos(2 * np.pi * np.arange(days) / 7)
    counts = rng.poisson(counts * share * weekly * rng.gamma(30, 1 / 30, days))
    options = {
        "serial_interval": Delay(
            "gamma", mean=latent + infectious, sd=np.hypot(latent, infectious)
        ),
        "incubation": Delay("exponential", mean=latent),
    }
    return r, np.repeat(np.arange(days), counts), options


def report_days(rng, onsets, now):
    mean = rng.uniform(2, 7) * np.exp(
        rng.choice([0, 0, -0.01, 0.005]) * (onsets - now + 30).clip(0)
    )
    reports = onsets + np.maximum(rng.gamma(2.5, mean / 2.5).round(), rng.choice([0, 1])).astype(
        int
    )
    if rng.random() < 0.5:  # most of a weekend's reports wait for Monday
        weekday = (reports + rng.integers(7)) % 7
        reports += np.where((weekday >= 5) & (rng.random(len(reports)) < 0.8), 7 - weekday, 0)
    return reports


def epidemic(seed):
    """One with 100 to 50,000 cases by its as-of day, and 20 or more in its last two weeks."""
    rng = np.random.default_rng(seed)
    model = (_renewal, _people, _seir)[seed % 3]
    while True:
        now = int(rng.integers(40, 100))
        r, onsets, options = model(rng, now + AHEAD + 1)
        known = onsets[onsets <= now]
        if 100 <= len(known) <= 50_000 and (known > now - 14).sum() >= 20 and len(onsets) < 3e5:
            return Epidemic(r, onsets, report_days(rng, onsets, now), now, options)
