"""Migration, which the paper lacks.

Our choice: departures (`emigration`) come first. Arrivals (`immigration`) then make up for the
difference that families cause, so that net migration is as given.
"""

import numpy as np

from inahsim.events.emigration import emigration, return_abroad
from inahsim.events.immigration import immigration
from inahsim.events.step import Step
from inahsim.population.arrays import Population


def migration(pop: Population, step: Step) -> None:
    rates = step.rates.migration
    if rates is None:
        return
    departures = rates.departures * step.records_per_person
    arrivals = rates.arrivals * step.records_per_person
    emigration(pop, step, departures)
    if rates.immigrants_leave is not None:
        return_abroad(pop, step, rates.immigrants_leave)
    elif not arrivals.any():
        return
    # People leave as families, so not quite at the scheduled ages. Arrivals make up for that,
    # which keeps net migration as given: in total, and at each age as far as they can.
    needed = arrivals + step.log["departures"] - departures
    if needed.sum() > 0:
        possible = np.maximum(needed, 0)
        wanted, regions = possible * needed.sum() / possible.sum(), step.rates.regions
        immigration(pop, step, wanted, rates.married_share, regions.immigrants if regions else None)
