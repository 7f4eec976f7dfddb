"""The events of one year, in their order.

The paper's: marriage, birth, death, divorce, moves in old age, leaving home.
Our choice: the events that the paper lacks come last.
"""

from collections.abc import Callable

from inahsim.events.birth import birth
from inahsim.events.death import death
from inahsim.events.divorce import divorce
from inahsim.events.group_living import group_living
from inahsim.events.leaving_home import leaving_home
from inahsim.events.leaving_relatives import leaving_relatives
from inahsim.events.living_apart import living_apart
from inahsim.events.marriage import marriage
from inahsim.events.migration import migration
from inahsim.events.old_age import old_age
from inahsim.events.regional_moves import regional_moves
from inahsim.events.step import Step
from inahsim.events.tie import tie
from inahsim.population.arrays import Population

Action = Callable[[Population, Step], None]

EVENTS: tuple[Action, ...] = (
    *(marriage, birth, death, divorce, old_age, leaving_home),
    *(leaving_relatives, living_apart, group_living, migration, regional_moves, tie),
)
