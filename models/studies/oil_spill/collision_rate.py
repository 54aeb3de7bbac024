"""How often oil tankers collide, with its doubt, and as the local record corrects it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincinv, logsumexp, ndtri, pdtr, pdtrc

from models.arrays import Floats
from models.networks.tables import even_quantiles

CONFLICT = 0.05  # a record that is less likely than this conflicts with the traffic

_GRID = 4001


@dataclass(frozen=True)
class CollisionRate:
    """Of collisions with an oil tanker as either ship. Draws stand beside those of the traffic."""

    rivals: Floats  # a year, under each model of AH7
    weights: Floats
    data_factors: Floats  # draws of the true rate over `per_year`, for how little data there was
    whole_factors: Floats  # the same, with the rivals and any doubt about causation
    relative_error: float = 0.0  # of a simulation's sampling

    @property
    def per_year(self) -> float:
        return float(np.average(self.rivals, weights=self.weights))


def doubt_factors(doubt_factor: float, count: int, random: np.random.Generator) -> Floats:
    """Log-normal with a mean of 1. 95 % of them lie within `doubt_factor` of their median."""
    deviation = np.log(doubt_factor) / ndtri(0.975)
    normal = ndtri(random.permutation(even_quantiles(count)))
    return np.asarray(np.exp(deviation * normal - deviation**2 / 2))


def rate_with_doubt(
    rivals: Floats,
    weights: Floats,
    data_factors: Floats,
    doubt_factor: float,
    random: np.random.Generator,
    relative_error: float = 0.0,
) -> CollisionRate:
    doubt = doubt_factors(doubt_factor, len(data_factors), random)
    quantiles = even_quantiles(len(data_factors))
    rival = rivals[np.searchsorted(np.cumsum(weights)[:-1], random.permutation(quantiles))]
    whole_factors = data_factors * doubt * rival / np.average(rivals, weights=weights)
    return CollisionRate(rivals, weights, data_factors, whole_factors, relative_error)


@dataclass(frozen=True)
class Record:
    """Reported accidents. A count need not be whole, where ship types are partly unknown."""

    count: float
    years: float
    unreported_share: float

    @property
    def reported_years(self) -> float:
        return self.years * (1 - self.unreported_share)

    @property
    def per_year(self) -> float:
        return self.count / self.reported_years

    @property
    def interval(self) -> tuple[float, float]:
        """Garwood's exact 95 % interval of a Poisson count."""
        low = gammaincinv(self.count, 0.025) if self.count else 0.0
        high = gammaincinv(self.count + 1, 0.975)
        return float(low / self.reported_years), float(high / self.reported_years)


def updated_by_record(
    rate: CollisionRate, record: Record, random: np.random.Generator
) -> tuple[CollisionRate, float]:
    """Bayes' rule, and the chance of a record that far off, or further, if the traffic were right.

    The prior is log-normal, with the traffic's figure as its mean and the spread of all its doubt.
    The count is Poisson.
    """
    deviation = max(float(np.log(np.maximum(rate.whole_factors, 1e-12)).std()), 1e-6)
    rates, prior, posterior = _on_grid(rate.per_year, deviation, record)
    combined = float(posterior @ rates)
    quantiles = random.permutation(even_quantiles(len(rate.data_factors)))
    factors = np.interp(quantiles, np.cumsum(posterior) - posterior / 2, rates) / combined

    # A long record draws the rivals together.
    rivals = np.zeros(len(rate.rivals))
    for number in np.flatnonzero(rate.rivals):
        own_rates, _, own = _on_grid(rate.rivals[number], deviation, record)
        rivals[number] = own @ own_rates
    rivals *= combined / np.average(rivals, weights=rate.weights)

    expected, count = rates * record.reported_years, round(record.count)
    as_many = prior @ pdtrc(count - 1, expected) if count else 1.0
    surprise = min(1.0, 2 * float(min(prior @ pdtr(count, expected), as_many)))
    whole = factors
    if surprise < CONFLICT:  # one of the two is flawed, so the truth may lie with either
        by_record = gammaincinv(record.count + 0.5, quantiles) / record.reported_years
        by_traffic = rate.per_year * rate.whole_factors
        whole = np.where(np.arange(len(factors)) % 2, by_record, by_traffic) / combined
    return replace(rate, rivals=rivals, data_factors=factors, whole_factors=whole), surprise


def _on_grid(mean: float, deviation: float, record: Record) -> tuple[Floats, Floats, Floats]:
    """Rates, and the prior and posterior probability of each."""
    centre = np.log(mean) - deviation**2 / 2
    recorded = np.log(max(record.count, 0.5) / record.reported_years)
    # The posterior's mode lies between the two, and within this reach of the prior's.
    reach = deviation**2 * max(record.count, mean * record.reported_years)
    far = np.clip(recorded, centre - reach, centre + reach)
    log_rate = np.linspace(
        min(centre, far) - 7 * deviation, max(centre, far) + 7 * deviation, _GRID
    )
    log_prior = -(((log_rate - centre) / deviation) ** 2) / 2
    log_posterior = log_prior + record.count * log_rate - np.exp(log_rate) * record.reported_years
    prior, posterior = (np.exp(log - logsumexp(log)) for log in (log_prior, log_posterior))
    return np.exp(log_rate), prior, posterior
